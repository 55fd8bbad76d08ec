import { InputError } from '../../domain/errors';
import { readBytes } from './bytes';
import { inspect } from './inspect';
import type { ReaderContext } from './records';
import { asText, wideEncodingOf } from './text';
import { unpack } from './unpack';

/**
 * The path of a file of JSON records once it is unpacked and no longer UTF-16, for a job that takes each record's bytes
 * as they are. JSON has no code pages, so none is guessed: a record that is not UTF-8 is that record's own fault.
 */
export async function asJsonText(original: string, name: string, context: ReaderContext): Promise<string> {
  const { path, kind } = await unpack(original, name, context);
  if (kind !== 'text')
    throw new InputError(`${name}: the file is ${kind === 'xlsx' ? 'a workbook' : 'Parquet'}, not JSON.`);
  if (!wideEncodingOf(await readBytes(path, 0, 4096))) return path;
  const file = { path, name, layout: { pattern: name, columns: {} } };
  return (await asText(file, await inspect(path, context.signal), context)).path;
}
