import { compareText } from '../objects';

/** A number, or digits of any length. */
type Step = number | string | null;

/**
 * Where in its source's log a change stands: which log, the source's time in milliseconds, 0 for a snapshot's row or 1
 * for a change, and then the log's own counters, most significant first. It is an array because every row stores one.
 */
export type Position = readonly [log: string, time: number | null, rank: number, ...steps: Step[]];

const FIRST_STEP = 3;

/** A row of a full load that has no position. It comes before every change. */
export const FULL_LOAD: Position = ['load', null, 0];

export const POSTGRES_LOG = 'postgresql';

export const byTime = (time: number | null): Position | null => (time === null ? null : ['time', time, 1, time]);

export const justBefore = ([log, time, rank, ...steps]: Position): Position => [log, time, rank - 0.5, ...steps];

export function stepOf(value: unknown): Step {
  if (typeof value === 'number') return value;
  if (typeof value !== 'string' || value === '') return null;
  return /^\d+$/.test(value)
    ? value.length < 16
      ? Number(value)
      : value.replace(/^0+(?=.)/, '')
    : value.toLowerCase();
}

function compareSteps(left: Step = null, right: Step = null): number {
  if (typeof left === 'number' && typeof right === 'number') return left - right;
  const [first, second] = [String(left ?? ''), String(right ?? '')];
  return first.length - second.length || compareText(first, second);
}

/** How far PostgreSQL's log had got at least: the later of the last commit and the change itself. */
const reach = ({ 3: commit, 4: lsn }: Position): Step | undefined => (compareSteps(commit, lsn) > 0 ? commit : lsn);

/** Above zero where `left` is the later. Zero where nothing tells, so that the order of arrival decides. */
export function comparePositions(left: Position, right: Position): number {
  if (left[0] !== right[0]) {
    if (left[0] === FULL_LOAD[0] || right[0] === FULL_LOAD[0]) return left[0] === FULL_LOAD[0] ? -1 : 1;
    return left[1] === null || right[1] === null ? 0 : left[1] - right[1];
  }
  // Snapshots, old connectors and the first transaction after a start name no last commit.
  if ((left[3] === null || right[3] === null) && left[0].startsWith(POSTGRES_LOG)) {
    return compareSteps(reach(left), reach(right)) || left[2] - right[2];
  }
  for (let index = FIRST_STEP; index < Math.max(left.length, right.length); index++) {
    const order = compareSteps(left[index], right[index]);
    if (order !== 0) return order;
  }
  return left[2] - right[2];
}
