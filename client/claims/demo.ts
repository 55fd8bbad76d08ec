import { join, relative } from 'node:path';
import { writeTextFiles } from '../../adapters/files/write-text-files';
import { generateAppleCare } from '../../partners/applecare/generator';
import { ownValue } from '../../domain/objects';
import type { Invocation } from '../command';
import type { RunFlags } from '../execute';
import { shellWord } from '../text';
import { run } from './run';

const DEMO = { lines: 10_000, seed: 1, deliveries: 3 };
/** How the command was typed, by the name of the npm script that is running it. */
const TYPED_AS = { demo: 'npm run client --', client: 'npm run client --', npx: 'npx burnish' };

export async function demo(invocation: Invocation, flags: RunFlags): Promise<void> {
  const from = join(invocation.settings.localFolder, 'demo', 'applecare');
  await writeTextFiles(from, generateAppleCare(DEMO), invocation.signal);
  const shown = relative('.', from);
  invocation.say(
    `Wrote a synthetic drop from the fictional payer AppleCare to ${shown.startsWith('..') ? from : shown}`,
  );

  const command = ownValue(TYPED_AS, process.env.npm_lifecycle_event ?? '') ?? 'burnish';
  const home = invocation.flags.home === undefined ? '' : ` --home ${shellWord(invocation.flags.home)}`;
  const engine = invocation.flags.engine ? ` --engine ${invocation.flags.engine}` : '';
  const next = [
    'query applecare "SELECT status, count(*), sum(paid_amount) FROM professional_claim GROUP BY 1"',
    'report applecare',
    'trace applecare C0000000001',
    'dev',
  ];
  await run(invocation, 'applecare', { ...flags, from }, [
    '',
    'Next:',
    ...next.map((words) => `  ${command} ${words}${home}${engine}`),
  ]);
}
