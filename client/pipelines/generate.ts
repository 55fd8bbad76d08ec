import { writeTextFiles } from '../../adapters/files/write-text-files';
import { generateStudy, type StudyOptions } from '../../domain/studies/generator';
import type { Invocation } from '../command';
import { counted } from '../text';

export interface GenerateStudyFlags extends StudyOptions {
  readonly to: string;
}

export async function generate(invocation: Invocation, { to, participants, seed }: GenerateStudyFlags): Promise<void> {
  const files = await writeTextFiles(to, generateStudy({ participants, seed }), invocation.signal);
  const text = `Wrote ${counted(files.length, 'file')} with ${counted(participants, 'participant')} to ${to}`;
  invocation.print({ to, participants, files }, text);
}
