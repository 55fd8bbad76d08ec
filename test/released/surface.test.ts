// What users' programs may rely on, a line for each thing. A line of test/fixtures/surface.txt may never be removed.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import * as burnish from '../../client';
import { createProgram } from '../../client/program';
import { studies } from '../../activities/studies/pipeline';
import { GOLD } from '../../domain/claims/gold';
import { loadInputSchema, polishInputSchema } from '../../domain/claims/requests';
import { TARGETS } from '../../domain/claims/targets';
import { goldViews } from '../../domain/claims/views';
import { cleanseInputSchema } from '../../domain/cleanse/batch';
import { loadActivitiesInputSchema } from '../../domain/cleanse/loaded';
import { captureRequestSchema } from '../../domain/entities/request';
import { flagOf, pipelineInputSchema } from '../../domain/pipeline/pipeline';
import { table } from '../../domain/sql/relation';
import * as workflows from '../../workflows';
import { ROOT } from '../support/folders';

const FILE = join(ROOT, 'test/fixtures/surface.txt');
const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');

function exportLines() {
  const entry = read('client/index.ts');
  // Types leave no trace at run time, so they are read from the source, where each must stand by name.
  expect(entry).not.toMatch(/^export (?!(type )?\{)/m);
  const named = [...entry.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, names]) =>
    names.match(/\w+(?=\s*(,|$))/g)!,
  );
  const { sql, column, rule, field } = burnish;
  return [
    ...named.map((name) => `export ${name in burnish ? '' : 'type '}${name}`),
    ...Object.entries({ sql, column, rule, field }).flatMap(([name, members]) =>
      Object.keys(members).map((member) => `export ${name}.${member}`),
    ),
    ...Object.keys(JSON.parse(read('package.json')).bin).map((name) => `bin ${name}`),
  ];
}

/** The methods of expressions and relations that the manual names. */
function methodLines() {
  const guide = read('docs/add-a-partner.md');
  const types = [
    ['Expr', burnish.sql.literal('text', ''), /^### Expressions[^#]*/m],
    ['Relation', table('t', {}), /^A source has [^.]*/m],
  ] as const;
  return types.flatMap(([type, value, passage]) =>
    Array.from(passage.exec(guide)![0].matchAll(/`(\w+)[`(]/g), ([, name]) => name)
      .filter((name) => typeof Reflect.get(value, name) === 'function')
      .map((name) => `export type ${type}.${name}`),
  );
}

function commandLines(command: Command, before = 'command'): string[] {
  const name = `${before} ${command.name()}`;
  const options = command.options.flatMap((option) =>
    [option.short, option.long].flatMap((flag) => {
      const stem = `${name} ${flag}${option.required ? ' <value>' : option.optional ? ' [value]' : ''}`;
      const choices = (option.argChoices ?? []).map((choice) => `${name} ${flag} ${choice}`);
      return flag ? [`${stem}${option.mandatory ? ' (required)' : ''}`, ...choices] : [];
    }),
  );
  const places = command.registeredArguments.map(
    ({ required }, index) => `${name} argument ${index + 1}${required ? ' (required)' : ''}`,
  );
  return [name, ...places, ...options, ...command.commands.flatMap((each) => commandLines(each, name))];
}

/** Another test holds docs/openapi.json to the routes. */
function routeLines() {
  const paths: Record<string, object> = JSON.parse(read('docs/openapi.json')).paths;
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `route ${method.toUpperCase()} ${path}`),
  );
}

function workflowLines() {
  const inputs = {
    loadToSilver: loadInputSchema,
    runPartner: loadInputSchema,
    polish: polishInputSchema,
    cleanse: cleanseInputSchema,
    loadActivities: loadActivitiesInputSchema,
    captureChanges: captureRequestSchema,
    runPipeline: pipelineInputSchema,
  };
  return [
    ...Object.keys(workflows).map((name) => `workflow ${name}`),
    ...Object.entries(inputs).flatMap(([name, { shape }]) =>
      Object.entries(shape).map(
        ([key, type]) => `workflow ${name} input ${key}${type.isOptional() ? '' : ' (required)'}`,
      ),
    ),
    ...Object.keys(studies.options!).map((option) => `pipeline studies ${flagOf(option)}`),
  ];
}

const columnLines = (what: string, tables: Record<string, Record<string, string>>) =>
  Object.entries(tables).flatMap(([table, columns]) =>
    Object.entries(columns).map(([name, kind]) => `${what} ${table}.${name} ${kind}`),
  );

const today = [
  ...exportLines(),
  ...methodLines(),
  ...commandLines(createProgram()),
  ...routeLines(),
  ...workflowLines(),
  ...columnLines('gold', GOLD),
  ...goldViews().map(({ name }) => `gold ${name}`),
  ...columnLines('target', TARGETS),
];

if (process.env.BURNISH_RECORD_SURFACE) {
  const lines = new Set([...readFileSync(FILE, { encoding: 'utf8', flag: 'a+' }).split('\n'), ...today]);
  writeFileSync(FILE, `${[...lines].filter(Boolean).sort().join('\n')}\n`);
}
const released = readFileSync(FILE, 'utf8').trimEnd().split('\n');

test('all that was released is still there', () => {
  // What was required may become optional.
  const isKept = (line: string) => today.includes(line) || today.includes(line.replace(' (required)', ''));
  expect(released.filter((line) => !isKept(line))).toEqual([]);
});

test('nothing is made public unawares (BURNISH_RECORD_SURFACE=1 adds it to the list, for good)', () => {
  expect(today.filter((line) => !released.includes(line))).toEqual([]);
});
