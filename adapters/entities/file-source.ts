import { crc32 } from 'node:zlib';
import type { Message } from '../../domain/entities/event';
import type { Checkpoint } from '../../domain/entities/state';
import { InputError } from '../../domain/errors';
import { compareText } from '../../domain/objects';
import { type DropFile, listDrop } from '../files/drop';
import type { ReaderContext } from '../files/records';
import { CHUNK_BYTES, EventFile } from './event-file';
import type { Source } from './ports';

const MAX_EVENT_BYTES = 64 << 20;
/** Large events end a batch early, as its rows are held in memory. */
const MAX_BATCH_BYTES = 128 << 20;

/** The file that is half read. A worker keeps it between steps, so that it is fetched and unpacked once. */
export interface OpenFile {
  current?: EventFile;
}

/** The entries of a zip share its URL. */
const placeOf = ({ url, entry }: DropFile): string => (entry === undefined ? url : `${url}/${entry}`);

/** `part-2` comes before `part-10`. */
const sortName = (file: DropFile): string => placeOf(file).replace(/\d+/g, (digits) => digits.padStart(20, '0'));

/** `public.claims.0001.jsonl` and `claims-2025-01.json` both suggest `claims`. */
const tableOfFile = (name: string): string =>
  /([^.]*?)[-_.\d]*(\.(jsonl?|ndjson|txt|log))?(\.gz)?$/i.exec(name)?.[1] ?? name;

export async function openFileSource(location: string, held: OpenFile, context: ReaderContext): Promise<Source> {
  const files = (await listDrop(location)).sort((left, right) => compareText(sortName(left), sortName(right)));
  if (files.length === 0) throw new InputError(`There are no files at ${location}.`);

  async function opened(file: DropFile): Promise<EventFile> {
    const { current } = held;
    if (current && placeOf(current.file) === placeOf(file) && current.file.stamp === file.stamp) return current;
    await release();
    return (held.current = await EventFile.open(file, context));
  }

  async function release(): Promise<void> {
    const { current } = held;
    held.current = undefined;
    await current?.close();
  }

  return {
    async read(checkpoints, limit, take) {
      const room = { events: limit, bytes: MAX_BATCH_BYTES };
      for (const file of files) {
        const last = checkpoints.get(placeOf(file));
        if (last?.file?.isDone && last.file.stamp === file.stamp) continue;
        const next = await readOn(await opened(file), last, room, take);
        checkpoints.set(placeOf(file), next);
        if (!next.file?.isDone) return false;
      }
      await release();
      return true;
    },
    close: () => Promise.resolve(),
  };
}

async function readOn(
  events: EventFile,
  last: Checkpoint | undefined,
  room: { events: number; bytes: number },
  take: (messages: Message[]) => Promise<void>,
): Promise<Checkpoint> {
  const { splitter, file } = events;
  // A file that has only grown goes on where it was. One that was rewritten starts again.
  const goesOn =
    last?.file && (last.file.stamp === file.stamp || last.file.checksum === (await events.checksumUpTo(last.offset)));
  let offset = goesOn ? last.offset : events.firstByte;
  let { records, checksum } = (goesOn && last.file) || { records: 0, checksum: 0 };
  const tableHint = tableOfFile(file.name);
  const message = (value: Buffer, number: number): Message => ({ value, origin: file.name, tableHint, offset: number });

  let [length, isDone] = [CHUNK_BYTES, false];
  while (!isDone && room.events > 0 && room.bytes > 0) {
    const bytes = await events.read(offset, length);
    const messages: Message[] = [];
    let start = 0;
    for (;;) {
      while (splitter.isGap(bytes[start])) start++;
      if (messages.length === room.events && start < bytes.length) break;
      const end = start < bytes.length ? splitter.endOf(bytes, start) : -1;
      if (end < 0) {
        isDone = bytes.length < length;
        // The checkpoint stays before a last line with no end, in case the rest of it is still being written.
        if (isDone && start < bytes.length) messages.push(message(bytes.subarray(start), records + 1));
        break;
      }
      messages.push(message(bytes.subarray(start, end), ++records));
      start = end;
    }
    length = start > 0 ? CHUNK_BYTES : length * 2;
    if (length > MAX_EVENT_BYTES && !isDone) {
      throw new InputError(`${file.name}: record ${records + 1} does not end within 64 MB. Is this a file of events?`);
    }
    if (start > 0) checksum = crc32(bytes.subarray(0, start), checksum);
    offset += start;
    room.events -= messages.length;
    room.bytes -= start;
    await take(messages);
  }
  return { offset, file: { stamp: file.stamp, records, checksum, isDone } };
}
