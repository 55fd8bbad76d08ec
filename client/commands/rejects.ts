import type { Command } from 'commander';

export function addRejectsCommands(program: Command): void {
  void program;
}
