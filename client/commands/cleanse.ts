import type { Command } from 'commander';

export function addCleanseCommands(program: Command): void {
  void program;
}
