import type { Command } from 'commander';

export function addEntityCommands(program: Command): void {
  void program;
}

export function addCdcGenerator(generate: Command): void {
  void generate;
}
