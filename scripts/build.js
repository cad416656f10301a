// Compiles the Node code, and bundles each entry point of the code that runs in the browser.
import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc, '--build'], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

// The bundles are read in whatever encoding the page has, so they are ASCII.
const common = { outdir: 'dist/bundles', bundle: true, format: 'iife', target: 'es2022', charset: 'ascii' };
const entries = readdirSync('src/mocks/entries').filter((name) => name !== 'worker.ts');

// A named function, so that a worker can hand its own source on to the workers that it starts.
await build({
  ...common,
  entryPoints: ['src/mocks/entries/worker.ts'],
  banner: { js: 'function pagereelWorker(pagereelConfig) {' },
  footer: { js: '}' },
});
await build({
  ...common,
  entryPoints: entries.map((name) => `src/mocks/entries/${name}`),
  define: { PAGEREEL_WORKER_SOURCE: JSON.stringify(readFileSync('dist/bundles/worker.js', 'utf8')) },
});
const { sceneJsonSchema } = await import('../dist/scene/json-schema.js');
writeFileSync('dist/scene.schema.json', `${JSON.stringify(sceneJsonSchema(), null, 2)}\n`);
chmodSync('dist/cli/main.js', 0o755);
