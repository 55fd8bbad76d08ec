import { writeTextFiles } from '../../adapters/files/write-text-files';
import { type AppleCareOptions, generateAppleCare } from '../../partners/applecare/generator';
import type { Invocation } from '../command';
import { counted } from '../text';

export interface GenerateFlags extends Omit<AppleCareOptions, 'extraLines'> {
  readonly to: string;
}

export async function generate(invocation: Invocation, { to, ...options }: GenerateFlags): Promise<void> {
  const files = await writeTextFiles(to, generateAppleCare(options), invocation.signal);
  const text = `Wrote ${counted(files.length, 'file')} with ${counted(options.lines, 'claim line')} to ${to}`;
  invocation.print({ to, lines: options.lines, files }, text);
}
