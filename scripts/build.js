// Compiles the Node code, and bundles each entry point of the code that runs in the browser.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { documentOptionTypes } from './document-option-types.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const { resolve } = createRequire(import.meta.url);
const [tsc, fonts] = [resolve('typescript/bin/tsc'), dirname(resolve('inter-ui/package.json'))];
const { status } = spawnSync(process.execPath, [tsc, '--build'], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

// tsc leaves what it made from a source that has since moved, and a test could still import that.
for (const name of readdirSync('dist', { recursive: true })) {
  const source = `src/${name.replace(/\.(js|d\.ts)$/, '.ts')}`;
  if (source.endsWith('.ts') && !name.startsWith('bundles') && !existsSync(source)) rmSync(`dist/${name}`);
}

// The bundles are read in whatever encoding the page has, so they are ASCII.
const common = { outdir: 'dist/bundles', bundle: true, format: 'iife', target: 'es2022', charset: 'ascii' };
const entryPoints = {
  'service-worker': 'src/mocks/entries/service-worker.ts',
  popcorn: 'src/mocks/entries/popcorn.ts',
  report: 'src/compare/viewer/main.ts',
  storybook: 'src/compare/storybook/in-page/main.ts',
  scrubber: 'src/preview/scrubber/main.ts',
  'init-panel': 'src/init/panel/main.ts',
  'chrome-presentation': 'src/driver/chrome/in-page/presentation.ts',
  'firefox-snapshot': 'src/driver/firefox/privileged/main.ts',
};

// A named function, so that a worker can hand its own source on to the workers that it starts.
await build({
  ...common,
  entryPoints: ['src/mocks/entries/worker.ts'],
  banner: { js: 'function pagereelWorker(pagereelConfig) {' },
  footer: { js: '}' },
});
await build({ ...common, entryPoints });
// Every document gets one of the next two, so the library of roles is minified, and stays a function until it is needed.
const minified = { ...common, globalName: 'aria', minify: true, write: false };
const [aria] = (await build({ ...minified, entryPoints: ['src/mocks/entries/aria.ts'] })).outputFiles;
const credit =
  "/* ivya (MIT), a fork of Playwright's locators (Apache-2.0, Copyright Microsoft Corporation) */";
await build({
  ...common,
  entryPoints: { page: 'src/mocks/entries/page.ts', 'init-watcher': 'src/init/in-page/main.ts' },
  banner: { js: `(() => { "use strict"; function pagereelAria() { ${credit} ${aria.text} return aria; }` },
  footer: { js: '})();' },
  define: { PAGEREEL_WORKER_SOURCE: JSON.stringify(readFileSync('dist/bundles/worker.js', 'utf8')) },
});
// The command starts sooner from a few files than from hundreds.
for (const name of readdirSync('dist/bundles').filter((each) => each.startsWith('cli-')))
  rmSync(`dist/bundles/${name}`);
await build({
  entryPoints: { 'cli/main': 'src/cli/main.ts' },
  chunkNames: 'bundles/cli-[hash]',
  outdir: 'dist',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
});
// Compiling takes seconds, so it is done only when the source is newer.
const [kernel, wasm] = ['src/system/kernel/pixels.ts', 'dist/bundles/pixels.wasm'];
const sources = readdirSync(dirname(kernel)).map((name) => `${dirname(kernel)}/${name}`);
if (
  !sources.every((source) => statSync(wasm, { throwIfNoEntry: false })?.mtimeMs > statSync(source).mtimeMs)
) {
  const flags = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--importMemory', '--noAssert'];
  const { main } = await import('assemblyscript/asc');
  const { error } = await main([kernel, '--outFile', wasm, ...flags], { stderr: process.stderr });
  if (error) process.exit(1);
}
// ivya is in the bundles, so its licence is shipped.
cpSync(`${dirname(resolve('ivya'))}/../LICENCE`, 'dist/bundles/ivya.LICENSE.txt');
// The one font that is shipped, with its licence.
cpSync(`${fonts}/web/Inter-Medium.woff2`, 'dist/fonts/Inter-Medium.woff2');
cpSync(`${fonts}/LICENSE.txt`, 'dist/fonts/LICENSE.txt');
await documentOptionTypes();
const { sceneJsonSchema } = await import('../dist/scene/json-schema.js');
writeFileSync('dist/scene.schema.json', `${JSON.stringify(sceneJsonSchema(), null, 2)}\n`);
const { projectJsonSchema } = await import('../dist/project/json-schema.js');
writeFileSync('dist/project.schema.json', `${JSON.stringify(projectJsonSchema(), null, 2)}\n`);
chmodSync('dist/cli/main.js', 0o755);
