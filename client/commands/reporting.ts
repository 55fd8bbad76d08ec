import { type Command, Option } from 'commander';
import type { Place } from '../../activities/claims/query';
import { invoke, withPlaceOptions } from '../command';
import type { ExportFlags } from '../report/export';
import type { ReportFlags } from '../report/report';

export function addReportingCommands(program: Command): void {
  program.commandsGroup('Claims, proof and export:');

  withPlaceOptions(program.command('report'))
    .summary('write a page that shows whether a run adds up')
    .description('write a page that shows whether the latest run adds up, with no member-level data')
    .argument('<partner>')
    .option('--out, --to <file>', 'a path or a URL (default: ./<partner>-report.html)')
    .action((partner: string, flags: ReportFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../report/report')).report(invocation, partner, flags)),
    );

  withPlaceOptions(program.command('trace'))
    .summary("list a claim's versions and their records")
    .description('list each version of a claim, with its file and record number')
    .argument('<partner>')
    .argument('<claim id>', "gold's claim_id, or the partner's id of any version")
    .action((partner: string, id: string, flags: Place, command: Command) =>
      invoke(command, async (invocation) => (await import('../report/trace')).trace(invocation, partner, id, flags)),
    );

  withPlaceOptions(program.command('export'))
    .summary("write gold as files, or as Tuva's input layer")
    .description("write the current release as files: gold's tables, or the Tuva Project's input layer")
    .argument('<partner>')
    .addOption(
      new Option('--format <name>', 'tuva is Parquet, and tuva-csv the same as CSV')
        .choices(['parquet', 'csv', 'tuva', 'tuva-csv'])
        .default('parquet'),
    )
    .option('--out, --to <folder>', 'a path or a URL (default: ./<partner>-<format>)')
    .action((partner: string, flags: ExportFlags, command: Command) =>
      invoke(command, async (invocation) =>
        (await import('../report/export')).exportRelease(invocation, partner, flags),
      ),
    );
}
