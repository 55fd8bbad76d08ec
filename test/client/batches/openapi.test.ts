import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openApiDocument } from '../../../client/batches/api/openapi';
import { ROOT } from '../../support/folders';

test('docs/openapi.json describes the routes as they are (BURNISH_WRITE_DOCS=1 rewrites it)', () => {
  const path = join(ROOT, 'docs/openapi.json');
  if (process.env.BURNISH_WRITE_DOCS) writeFileSync(path, JSON.stringify(openApiDocument()));
  expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(JSON.parse(JSON.stringify(openApiDocument())));
});
