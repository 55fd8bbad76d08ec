import type { Command } from 'commander';

export function addBatchCommands(program: Command): void {
  void program;
}
