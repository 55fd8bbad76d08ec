// Compiles the files that changed into dist/ and bundles the workflows. --types also writes the declarations.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const require = createRequire(import.meta.url);
const dist = join(root, 'dist');
const stampFile = join(dist, '.stamps.json');
const bundleFile = join(dist, 'workflow-bundle.js');

const read = (path) => readFileSync(join(root, path), 'utf8');
const digest = (text) => createHash('sha256').update(text).digest('hex');
const compiledPath = (source) => join(dist, source.replace(/\.ts$/, '.js'));

const sources = JSON.parse(read('tsconfig.json'))
  .include.filter((folder) => existsSync(join(root, folder)))
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => path.endsWith('.ts') && !path.endsWith('.d.ts'))
  .sort();

const before = existsSync(stampFile) ? JSON.parse(readFileSync(stampFile, 'utf8')) : { files: {}, bundled: [] };
const files = Object.fromEntries([...sources, 'package.json'].map((path) => [path, digest(read(path))]));
const changed = (path) => before.files[path] !== files[path];

function compile(source) {
  const { code } = require('@swc/core').transformSync(read(source), {
    filename: source,
    swcrc: false,
    jsc: { parser: { syntax: 'typescript' }, target: 'es2023' },
    // Without the annotation, an ES module cannot import any of these exports by name.
    module: { type: 'commonjs', exportInteropAnnotation: true },
  });
  mkdirSync(dirname(compiledPath(source)), { recursive: true });
  writeFileSync(compiledPath(source), code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
}

/** Returns the sources that went into the bundle, so that a change to any other does not rebuild it. */
async function bundleWorkflows() {
  const { bundleWorkflowCode, DefaultLogger } = require('@temporalio/worker');
  const { code } = await bundleWorkflowCode({
    workflowsPath: join(root, 'workflows/index.ts'),
    failureConverterPath: join(root, 'workflows/failure-converter.ts'),
    logger: new DefaultLogger('ERROR'),
  });
  // The bundler writes the folder that it ran in, which has no place in a package.
  writeFileSync(bundleFile, code.replaceAll(`${root}/`, './'));
  return sources.filter((source) => code.includes(`./${source.replaceAll('\\', '/')}`));
}

/** Only those that the public entry leads to. Checking the types is left to `npm run typecheck`. */
function writeDeclarations() {
  const ts = require('typescript');
  const { options } = ts.convertCompilerOptionsFromJson(JSON.parse(read('tsconfig.json')).compilerOptions, root);
  const wanted = new Set([join(root, 'client/index.ts')]);
  const configFilePath = join(root, 'tsconfig.json');
  const program = ts.createProgram([...wanted], {
    ...options,
    configFilePath,
    emitDeclarationOnly: true,
    noCheck: true,
  });
  for (const source of wanted) {
    const { emitSkipped } = program.emit(program.getSourceFile(source), (path, text) => {
      writeFileSync(path, text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles.filter((file) => file.fileName[0] === '.'))
        wanted.add(ts.resolveModuleName(fileName, source, options, ts.sys).resolvedModule.resolvedFileName);
    });
    if (emitSkipped) throw new Error(`The declarations of ${source} could not be written. Run: npm run typecheck`);
  }
}

if (Object.keys({ ...before.files, ...files }).some(changed) || !existsSync(bundleFile)) {
  for (const gone of Object.keys(before.files).filter((path) => !(path in files))) {
    rmSync(compiledPath(gone), { force: true });
    rmSync(compiledPath(gone).replace(/\.js$/, '.d.ts'), { force: true });
  }
  sources.filter(changed).forEach(compile);
  const bundleIsStale = !existsSync(bundleFile) || ['package.json', ...before.bundled].some(changed);
  const bundled = bundleIsStale ? await bundleWorkflows() : before.bundled;
  // Finished work is reused only by the build that did it.
  writeFileSync(join(dist, 'build-id'), digest(JSON.stringify(files)).slice(0, 16));
  writeFileSync(stampFile, JSON.stringify({ files, bundled }));
}

const stamps = JSON.parse(readFileSync(stampFile, 'utf8'));
if (process.argv.includes('--types') && !stamps.hasDeclarations) {
  writeDeclarations();
  writeFileSync(stampFile, JSON.stringify({ ...stamps, hasDeclarations: true }));
}
