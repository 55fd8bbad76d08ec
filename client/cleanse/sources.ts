import { writeTextFiles } from '../../adapters/files/write-text-files';
import { failsRow } from '../../domain/cleanse/cleanse';
import { allSources, dateFormatOf, fileKindsOf, findSource } from '../../domain/cleanse/formats';
import { activityTypeOf, type Source } from '../../domain/cleanse/source';
import { InputError } from '../../domain/errors';
import type { Invocation } from '../command';
import { shellWord, textTable } from '../text';

export async function writeSample(invocation: Invocation, name: string, to: string): Promise<void> {
  const { sample } = findSource(name, await invocation.settings.config());
  if (!sample) throw new InputError(`The source ${name} has no sample.`);
  const pieces = Object.entries(sample).map(([file, lines]) => [file, `${lines.join('\n')}\n`] as const);
  const files = await writeTextFiles(to, pieces, invocation.signal);
  const next = `burnish cleanse ${name} --customer acme --batch sample --from ${shellWord(to)} --to clean`;
  invocation.print({ to, files }, `Wrote ${files.join(', ')} to ${to}. Next:\n  ${next}`);
}

function showColumns(invocation: Invocation, source: Source): void {
  const files = fileKindsOf(source).map(({ name, columns, layout }) => ({
    name,
    pattern: [layout.pattern].flat(),
    columns: Object.entries(columns).map(([column, rule]) => ({
      name: column,
      header: rule.header ?? column,
      at: rule.at,
      rule: rule.about,
      required: rule.required ?? false,
      onBadValue: failsRow(source, rule) ? 'fail' : 'blank',
    })),
  }));
  const tables = files.map(({ name, pattern, columns }) => {
    const rows = columns.map((column) => [
      column.name,
      column.at ? `characters ${column.at[0]}-${column.at[0] + column.at[1] - 1}` : column.header,
      column.rule,
      column.required ? 'required' : column.onBadValue === 'fail' ? 'fails the row' : 'blanked',
    ]);
    return `The ${name} file, named ${pattern.join(' or ')}\n${textTable(['column', 'in the file', 'rule', 'if bad'], rows)}`;
  });
  const summary = {
    name: source.name,
    activityType: activityTypeOf(source),
    dateFormat: dateFormatOf(source),
    key: source.key,
  };
  const head = `${source.about ?? source.name}\nDates are ${summary.dateFormat}. An activity is known by ${source.key?.join(', ') ?? 'all its columns'}.`;
  invocation.print({ ...summary, files }, [head, ...tables].join('\n\n'));
}

export async function sources(invocation: Invocation, name: string | undefined): Promise<void> {
  const config = await invocation.settings.config();
  if (name !== undefined) return showColumns(invocation, findSource(name, config));
  const all = allSources(config).map((source) => ({ name: source.name, about: source.about ?? '' }));
  invocation.print(
    all,
    textTable(
      ['source', 'about'],
      all.map((source) => [source.name, source.about]),
    ),
  );
}
