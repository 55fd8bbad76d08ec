import { lstatSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { surveyDrop } from '../../activities/onboarding/survey';
import { absoluteUrl } from '../../adapters/storage/urls';
import { findNamed } from '../../domain/config';
import { InputError, UsageError } from '../../domain/errors';
import { addAccounts } from '../../domain/layout/account';
import { withThousands } from '../../domain/money';
import type { Draft, Survey } from '../../domain/onboarding/draft';
import { draftPartner, type Lessons } from '../../domain/onboarding/proposals';
import { QUESTION, variableFor } from '../../domain/onboarding/source-text';
import { layoutsSource } from '../../domain/onboarding/write-layouts';
import { configImport, configSource, partnerSource } from '../../domain/onboarding/write-partner';
import { testSource } from '../../domain/onboarding/write-test';
import { describeIssues, plainNameSchema } from '../../domain/pipeline/input';
import { ConfigFile, findConfigFile } from '../../workers/load-config';
import { withResources } from '../../workers/resources';
import type { Settings } from '../../workers/settings';
import type { Invocation } from '../command';
import { counted, indented, textTable, warningLines } from '../text';
import { type DryRun, dryRun, withTemporaryHome } from './dry-run';

const CONFIG = 'burnish.config.ts';

type Trial = { readonly draft: Draft; readonly found: DryRun };

function pathsFor(name: string): [layouts: string, partner: string, test: string] {
  return [`partners/${name}/layouts.ts`, `partners/${name}/index.ts`, `partners/${name}/${name}.test.ts`];
}

async function writeProject(folder: string, draft: Draft, withConfig: boolean): Promise<Record<string, string>> {
  const [layouts, partner, test] = pathsFor(draft.name);
  const files = {
    [layouts]: layoutsSource(draft),
    [partner]: partnerSource(draft),
    [test]: testSource(draft),
    ...(withConfig ? { [CONFIG]: configSource(draft.name) } : {}),
  };
  for (const [path, source] of Object.entries(files)) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), source, { flag: 'wx' });
  }
  return files;
}

/** Runs the very source that would be written on the samples, and takes back whatever guess they contradict. */
async function triedDraft(
  name: string,
  surveys: readonly Survey[],
  from: string,
  temporary: Settings,
  { signal, say }: Invocation,
): Promise<Trial> {
  let trials = 0;
  const attempt = async (lessons: Lessons): Promise<Trial> => {
    const draft = draftPartner(name, surveys, lessons);
    const folder = join(temporary.home, `project-${++trials}`);
    await writeProject(folder, draft, true);
    const { partners } = await new ConfigFile(join(folder, CONFIG)).current();
    // Trials with the same column types share a home, so that the files are loaded once for them.
    const home = join(temporary.home, `home-${lessons.unreadable.size}`);
    return {
      draft,
      found: await dryRun({ ...temporary, home }, findNamed('partner', name, partners), { from }, signal),
    };
  };

  const unreadable = new Set<string>();
  let trial = await attempt({ unreadable, stopping: new Set() });
  for (let round = 1; ; round++) {
    const before = unreadable.size;
    for (const { layout, column } of trial.found.rejects) {
      // A reject names only its first bad column, so one odd record could otherwise cost a trial for each.
      const columns = trial.draft.layouts.find((other) => other.name === layout)?.columns ?? [];
      for (const { name: each, type } of columns)
        if (column && (each === column || (round > 2 && type !== 'text'))) unreadable.add(`${layout}.${each}`);
    }
    if (unreadable.size === before) break;
    trial = await attempt({ unreadable, stopping: new Set() });
  }
  if (trial.found.stoppedBy.length === 0) return trial;

  say('The proposed mappings give no release together. Trying them a file at a time.');
  const mapped = [...new Set(trial.draft.proposals.map(({ layout }) => layout.name))];
  let stopping = new Set(mapped);
  trial = await attempt({ unreadable, stopping });
  for (const layout of mapped) {
    const fewer = new Set([...stopping].filter((other) => other !== layout));
    const next = await attempt({ unreadable, stopping: fewer });
    if (next.found.stoppedBy.length === 0) [trial, stopping] = [next, fewer];
  }
  return trial;
}

export async function init(invocation: Invocation, name: string, flags: { readonly from: string }): Promise<void> {
  const { error } = plainNameSchema.safeParse(name.length > 55 ? '' : name);
  if (error) throw new UsageError(`A partner's name has up to 55 characters: ${describeIssues(error)}.`);
  const existing = pathsFor(name).find((path) => lstatSync(path, { throwIfNoEntry: false }));
  if (existing)
    throw new InputError(`${existing} is there already, so nothing was written. Move it, or take another name.`);

  const from = absoluteUrl(flags.from);
  const { draft, found, warnings } = await withTemporaryHome(invocation, async (temporary) => {
    invocation.say('Profiling the samples.');
    const survey = await withResources(temporary, (resources) =>
      resources.work({ signal: invocation.signal }, (context) => surveyDrop(from, context)),
    );
    invocation.say('Trying the partner on them.');
    return { ...survey, ...(await triedDraft(name, survey.surveys, from, temporary, invocation)) };
  });

  const config = findConfigFile(invocation.flags.config ?? (process.env.BURNISH_CONFIG || undefined));
  const files = await writeProject('.', draft, config === undefined);
  const layouts = draft.layouts.map((layout) => ({
    name: layout.name,
    patterns: layout.patterns,
    columns: layout.columns.length,
    account: addAccounts(found.files.filter((file) => file.layout === layout.name).map(({ account }) => account)),
    targets: draft.proposals
      .filter((proposal) => proposal.layout === layout && !proposal.isOff)
      .map(({ target }) => target),
  }));
  const questions = Object.values(files).join('').split(QUESTION).length - 1;
  const rejects = found.rejects.map(
    ({ file, reason, records }) => `${file}: ${counted(records, 'record')} rejected (${reason}).`,
  );
  const problems = [...warnings, ...rejects, ...found.refusals, ...found.stoppedBy];
  const rows = layouts.map((layout) => [
    layout.name,
    String(layout.columns),
    withThousands(layout.account.loaded),
    layout.targets.join(', '),
  ]);
  invocation.print(
    {
      partner: name,
      files: Object.keys(files),
      inConfig: config === undefined,
      layouts,
      questions,
      warnings: problems,
    },
    [
      indented(textTable(['layout', 'columns', 'rows', 'mapped to'], rows)),
      ...warningLines(problems),
      `Wrote ${Object.keys(files).join(', ')}.`,
      ...(config === undefined
        ? []
        : [`${config} was left as it is. Add ${variableFor(name)} to its partners:`, indented(configImport(name))]),
      `Answer the ${counted(questions, 'comment')} marked QUESTION before you trust a total. Then:`,
      indented(`burnish check ${name} --from <folder>\nburnish test`),
    ].join('\n'),
  );
}
