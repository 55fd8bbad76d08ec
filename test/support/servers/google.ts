import { runInThisContext } from 'node:vm';

/** Google's HTTP client imports an ES module as it runs, which Jest's loader cannot. So Node's own loads it. */
export function loadGoogleClientNatively() {
  const nativeRequire = runInThisContext('process').getBuiltinModule('module').createRequire(__filename);
  for (const name of ['google-auth-library', '@google-cloud/bigquery']) jest.doMock(name, () => nativeRequire(name));
}
