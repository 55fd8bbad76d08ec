import { join } from 'node:path';
import { compileAsUser } from '../support/compile';
import { ROOT } from '../support/folders';

test('the mistakes that are marked in this folder do not compile, and all else does, as do the examples', () => {
  const files = ['test/types/partner.ts', 'test/types/pipelines.ts', 'examples'].map((path) => join(ROOT, path));
  expect(compileAsUser(files)).toEqual({ stdout: '', status: 0 });
}, 300_000);
