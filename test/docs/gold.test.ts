import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { goldDictionary } from '../../scripts/gold-docs';
import { ROOT } from '../support/folders';

test('docs/gold.md is current (to mend it: npx jiti scripts/gold-docs.ts --write)', () => {
  expect(readFileSync(join(ROOT, 'docs/gold.md'), 'utf8')).toBe(goldDictionary());
});
