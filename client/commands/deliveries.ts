import type { Command } from 'commander';

export function addDeliveryCommands(program: Command): void {
  void program;
}
