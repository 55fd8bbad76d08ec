import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT, writeFiles } from './folders';

/** Brings dist/ to what the package holds. */
export const buildWithTypes = () => execFileSync(process.execPath, [join(ROOT, 'scripts/build.mjs'), '--types']);

/** What a user's strict compiler says of these files and folders, in which `burnish` is the built package. */
export function compileAsUser(include: string[]) {
  buildWithTypes();
  const compilerOptions = {
    ...{ strict: true, noUncheckedIndexedAccess: true, noEmit: true, skipLibCheck: true, lib: ['es2023'] },
    ...{ module: 'preserve', target: 'es2023', types: ['node'], typeRoots: [join(ROOT, 'node_modules/@types')] },
    paths: { burnish: [join(ROOT, 'dist/client/index.d.ts')] },
  };
  const folder = writeFiles({ 'tsconfig.json': JSON.stringify({ compilerOptions, include }) });
  const tsc = [require.resolve('typescript/bin/tsc'), '-p', folder];
  const { stdout, status } = spawnSync(process.execPath, tsc, { encoding: 'utf8' });
  return { stdout, status };
}
