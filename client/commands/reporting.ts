import type { Command } from 'commander';

export function addReportingCommands(program: Command): void {
  void program;
}
