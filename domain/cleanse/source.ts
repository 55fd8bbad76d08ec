import { InputError } from '../errors';
import { keysOf } from '../objects';
import { plainNameSchema } from '../pipeline/input';
import type { Condition, Expr } from '../sql/expr';
import type { Row } from '../sql/row';
import { unknownName } from '../suggest';
import { ACTIVITY, ACTIVITY_FIELDS, type ActivityFields } from './activity';
import type { BadValuePolicy, Rule } from './rules/rule';

export type Rules = Readonly<Record<string, Rule>>;

/** A further kind of file, of which each of the source's rows takes at most one row. */
export interface JoinedFile {
  /** The files' names, as a glob. */
  readonly pattern: string | readonly string[];
  /** A column that this file and the main one both have. */
  readonly on: string;
  readonly columns: Rules;
  /** A row with no partner in this file is kept and counted, and a batch may lack the file. */
  readonly optional?: boolean;
}

type Joins = Readonly<Record<string, JoinedFile>>;

interface Description<C extends Rules, J extends Joins, R> {
  readonly name: string;
  /** One line for `burnish sources`. */
  readonly about?: string;
  /** By default the name. It names the output's folder, so no two sources share one. */
  readonly activityType?: string;
  readonly columns: C;
  /** The main file's names, as a glob. Needed only beside `joins`. */
  readonly pattern?: string | readonly string[];
  readonly joins?: J;
  /** Each column then says where it is `at`. */
  readonly fixedWidth?: boolean;
  readonly delimiter?: string;
  /** By default `MM/dd/yyyy`. ISO dates are read as well. */
  readonly dateFormat?: string;
  /** By default a point, unless the batch's numbers show a comma. */
  readonly decimalMark?: '.' | ',';
  /** The code page of files that are not Unicode, such as `windows-1250`. */
  readonly encoding?: string;
  /** A workbook's sheet. By default the one that has the header. */
  readonly sheet?: string;
  /** The columns that tell one activity from another, in any batch. By default all of them. */
  readonly key?: readonly NoInfer<keyof C & string>[];
  /** Whether a bad value in an optional column is blanked and counted, or fails its row. */
  readonly onBadValue: BadValuePolicy;
  /** The fields of the activity model that no column is named after. */
  activity?(row: R): ActivityFields;
  /** Reasons to fail a row, each with the condition under which it does. */
  failWhen?(row: R): Readonly<Record<string, Condition>>;
  /** Made-up files, each as its lines, for `burnish generate sample`. */
  readonly sample?: Readonly<Record<string, readonly string[]>>;
}

/** A kind of list or log about people. */
export type Source = Description<Rules, Joins, Row>;

type Cleansed<C extends Rules> = { readonly [Name in keyof C]: Expr<C[Name]['kind']> };
type JoinedColumns<J extends Joins> = {
  [File in keyof J]: (columns: Cleansed<J[File]['columns']>) => void;
}[keyof J] extends (columns: infer All) => void
  ? All
  : unknown;

/** The columns of all of a source's files. */
export function rulesOf({ columns, joins = {} }: Source): Rules {
  // The main file's rule stands for a column that two files are joined on.
  return Object.values(joins).reduce<Rules>((all, join) => ({ ...all, ...join.columns, ...columns }), columns);
}

export const activityTypeOf = (source: Source): string => source.activityType ?? source.name;

/** The name of the main file among a source's files. */
export const MAIN = 'main';

const RESERVED = [...keysOf(ACTIVITY).filter((name) => !(name in ACTIVITY_FIELDS)), 'errors', 'raw_record'];

function problemsOf(source: Source): string[] {
  const { columns, joins = {}, key = [] } = source;
  const own = Object.keys(columns);
  const joined = Object.values(joins).flatMap((join) => Object.keys(join.columns).filter((name) => name !== join.on));
  const all = [...own, ...joined];
  const when = (isWrong: boolean, problem: string): string[] => (isWrong ? [problem] : []);
  return [
    ...[source.name, activityTypeOf(source)].flatMap((name) =>
      when(!plainNameSchema.safeParse(name).success, `"${name}" must be lower-case letters, digits, - and _.`),
    ),
    ...when(!['blank', 'fail'].includes(source.onBadValue), 'onBadValue must be "blank" or "fail".'),
    ...when(!Object.values(columns).some(({ required }) => required), 'At least one column must be required.'),
    ...all.flatMap((name, index) => [
      ...when(!/^[a-z][a-z0-9_]*$/.test(name), `The column "${name}" must be lower-case letters, digits and _.`),
      ...when(RESERVED.includes(name), `The output has a column ${name} of its own. Give yours another name.`),
      ...when(all.indexOf(name) !== index, `Two files have a column ${name}.`),
    ]),
    ...key.flatMap((name) => when(!own.includes(name), `In its key: ${unknownName('column', name, own)}`)),
    ...when(joined.length > 0 && source.pattern === undefined, 'With joins, the main file needs a pattern.'),
    ...Object.entries(joins).flatMap(([name, { on, columns: theirs }]) => [
      ...when(name === MAIN || !/^[a-z][a-z0-9_]*$/.test(name), `A joined file cannot be called "${name}".`),
      ...when(
        columns[on]?.kind !== 'text' || theirs[on]?.kind !== 'text',
        `${name} is joined on ${on}, which both files must have as text or an id.`,
      ),
    ]),
  ];
}

/**
 * Describes a source. Columns that are named after the activity model fill it, and the rest become attributes.
 *
 * @example
 * defineSource({
 *   name: 'gifts',
 *   columns: { gift_id: rule.id({ required: true }), given_on: rule.date({ required: true }), amount: rule.amount() },
 *   key: ['gift_id'],
 *   onBadValue: 'fail',
 *   activity: (row) => ({ activity_date: row.given_on }),
 * })
 */
export function defineSource<C extends Rules, J extends Joins = Record<never, JoinedFile>>(
  source: Description<C, J, Cleansed<C> & JoinedColumns<J>>,
): Source;
export function defineSource(source: Source): Source {
  const [problem] = problemsOf(source);
  if (problem) throw new InputError(`The source ${source.name} is not valid. ${problem}`);
  return source;
}
