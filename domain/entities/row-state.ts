// The rules for one source row. Each field keeps its latest value, so any order of the same changes ends the same.
import { comparePositions, FULL_LOAD, type Position } from './position';
import type { Shape, Values } from './shape';

export interface RowState {
  /** The row as JSON. Absent once it is deleted. */
  json?: string;
  /** The position of the latest change. */
  at: Position | null;
  /** Checksums of the events at that position, to tell a repeat from another event that ties with it. */
  seen: number[];
  deletedAt?: Position;
  /** The fields that the latest change did not send, with the position of the one that did, if any has. */
  older?: Record<string, Position | null>;
  /** The last event was a replay, so a tombstone that follows it is one too. */
  isReplaying?: boolean;
  /** The source's table, so that a truncate of another leaves this row alone. */
  table?: string;
}

export interface RowChange {
  /** Absent for a delete. */
  readonly values?: Values;
  readonly unchanged: readonly string[];
  /** Without one, the change counts as the latest. */
  readonly position: Position | null;
  readonly checksum?: number;
  readonly table?: string;
}

const MAX_TIES = 64;

export const newRow = (): RowState => ({ json: undefined, at: null, seen: [], table: undefined });

const isAfter = (position: Position, other: Position | null | undefined): boolean =>
  !other || comparePositions(position, other) > 0;

export const isBehind = (row: RowState, position: Position | null): boolean =>
  position !== null && row.at !== null && comparePositions(position, row.at) < 0;

/** A change from before the latest still counts for the fields that later ones did not send. */
function applyLate(row: RowState, { values, unchanged }: RowChange, position: Position, shape: Shape): boolean {
  if (!isAfter(position, row.deletedAt)) return false;
  if (!values) row.deletedAt = position;
  let isChanged = !values;
  if (!row.older || !row.json) return isChanged;
  const stored = shape.unpack(row.json);
  for (const [name, setAt] of Object.entries(row.older)) {
    if (unchanged.includes(name) || !isAfter(position, setAt)) continue;
    stored[name] = values?.[name];
    row.older[name] = values ? position : null;
    isChanged = true;
  }
  row.json = shape.pack(stored);
  return isChanged;
}

/** Says whether the row changed. It takes over `change.values`. */
export function applyChange(row: RowState, change: RowChange, shape: Shape): boolean {
  const { values, unchanged, position, checksum } = change;
  const order = position === null ? 0 : row.at === null ? 1 : comparePositions(position, row.at);
  if (position && order < 0) return applyLate(row, change, position, shape);
  // Without a position, the same bytes again may be a value that has changed back.
  const mark = position === null || position === FULL_LOAD ? undefined : checksum;
  if (order > 0) row.seen = mark === undefined ? [] : [mark];
  else if (mark !== undefined) {
    if (row.seen.includes(mark)) return false;
    row.seen = [...row.seen.slice(1 - MAX_TIES), mark];
  }

  let older: RowState['older'];
  if (values && unchanged.length > 0) {
    const stored = shape.unpack(row.json);
    for (const name of unchanged) {
      const setAt = row.older?.[name];
      (older ??= {})[name] = setAt === undefined ? (row.json ? row.at : null) : setAt;
      values[name] = stored[name];
    }
  }
  if (older ?? row.older) row.older = older;
  row.json = values && shape.pack(values);
  row.at = position ?? row.at;
  row.table = change.table ?? row.table;
  if (!values && row.at) row.deletedAt = row.at;
  return true;
}
