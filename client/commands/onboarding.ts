import type { Command } from 'commander';

export function addOnboardingCommands(program: Command): void {
  void program;
}
