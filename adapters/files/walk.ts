// Goes over a text file's data, record by record. Only an irregular record is ever split in JavaScript.
import { simplify } from '../../domain/layout/header';
import { CR, slideOver } from './bytes';
import { type Frame, isEmptyRow } from './frame';
import { MAX_RECORD_BYTES, recordTooLong } from './limits';
import { LineCheck } from './line-check';
import type { NumberedCopy } from './numbered-copy';
import { isBlank, type RawRecord, recordAt } from './split';

export interface Walk {
  readonly path: string;
  readonly name: string;
  readonly frame: Frame;
  /** A sheet's rows end at their last cell, so none is too short. */
  readonly isRagged: boolean;
  readonly copy: NumberedCopy;
  /** Whether the copy gets each record's raw text. */
  readonly withRaw?: boolean;
  /** Flags the only records, by number, that are to be copied. */
  readonly wanted?: Uint8Array;
}

export interface Tally {
  records: number;
  skipped: number;
  lines: number;
  longest: number;
  /** For each field, whether any cell is padded, has a plus sign or is not ASCII. */
  readonly untidy: Uint8Array;
}

function faultOf({ fields, fault }: RawRecord, { frame, isRagged }: Walk): string | undefined {
  const { fieldCount } = frame.dialect;
  const isShort = fields.length < (isRagged ? 0 : frame.names.length);
  const isLong = fields.length > fieldCount && !(isRagged && fields.slice(fieldCount).every(isBlank));
  return fault ?? (isShort || isLong ? `${fields.length} fields, not ${fieldCount}` : undefined);
}

export async function walk(plan: Walk, signal: AbortSignal): Promise<Tally> {
  const { name, frame, copy, wanted, withRaw } = plan;
  const { dialect } = frame;
  const check = new LineCheck(dialect);
  const tally: Tally = { records: 0, skipped: 0, lines: 0, longest: 0, untidy: check.untidy };

  const names = frame.names.map(simplify);
  const isDump = dialect.quoting === 'backslashes';
  const repeatsHeader = ({ fields }: RawRecord): boolean =>
    names.length > 1 && !isDump && names.every((expected, index) => simplify(fields[index] ?? '') === expected);
  const firstName = Buffer.from(names.length > 1 ? (frame.names[0]?.trim() ?? '') : '');
  const beginsLikeHeader = (bytes: Buffer, start: number): boolean => {
    const from = start + Number(bytes[start] === 0x22);
    for (let at = 0; at < firstName.length; at++) if (bytes[from + at] !== firstName[at]) return false;
    return firstName.length > 0;
  };

  const takeSplit = (record: RawRecord): void => {
    tally.lines += record.lines;
    // In a dump, a row of nothing but NULLs is a row.
    if (isDump ? record.text === '\\.' || (record.text === '' && names.length > 1) : isEmptyRow(record)) {
      tally.skipped += Number(record.fields.length > 1);
      return;
    }
    if (repeatsHeader(record)) {
      tally.skipped++;
      return;
    }
    tally.records++;
    tally.longest = Math.max(tally.longest, record.text.length);
    record.fields.forEach((field, index) => {
      if (/^[\s\0]|[\s\0]$|[+\x80-\uffff]/.test(field)) check.untidy[index] = 1;
    });
    if (!wanted || wanted[tally.records]) {
      copy.addFields(tally.records, record.fields, faultOf(record, plan), withRaw ? record.text : undefined);
    }
  };

  const takeWindow = (bytes: Buffer, stop: number): number => {
    let start = 0;
    while (start < stop) {
      const lineEnd = check.endOf(bytes, start);
      const needsRaw = withRaw && (!wanted || wanted[tally.records + 1] === 1);
      if (lineEnd < 0 || needsRaw || beginsLikeHeader(bytes, start)) {
        const record = recordAt(bytes, start, dialect, name);
        takeSplit(record);
        start = record.next;
        continue;
      }
      const end = lineEnd - Number(bytes[lineEnd - 1] === CR);
      if (end - start > tally.longest) tally.longest = end - start;
      if (end - start > MAX_RECORD_BYTES) throw recordTooLong(name);
      tally.lines++;
      tally.records++;
      if (!wanted) copy.addLine(tally.records, bytes, start, end);
      start = lineEnd + 1;
    }
    return start;
  };

  await slideOver(plan.path, frame, signal, async (bytes, stop) => {
    const taken = takeWindow(bytes, stop);
    await copy.flush();
    return taken;
  });
  return tally;
}
