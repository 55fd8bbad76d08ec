import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import * as exported from '../../client';

test('an ES module can import every export by name', () => {
  const program = `console.log(JSON.stringify(Object.keys(await import('burnish'))))`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], {
    cwd: join(__dirname, '../..'),
  });
  expect(JSON.parse(output.toString())).toEqual(expect.arrayContaining(['definePartner', ...Object.keys(exported)]));
});
