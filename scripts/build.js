// Compiles the Node code, and bundles each entry point of the code that runs in the browser.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc, '--build'], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

await build({
  entryPoints: readdirSync('src/mocks/entries').map((name) => `src/mocks/entries/${name}`),
  outdir: 'dist/bundles',
  bundle: true,
  format: 'iife',
  target: 'es2022',
  // The bundles are read in whatever encoding the page has.
  charset: 'ascii',
});
if (existsSync('dist/cli/main.js')) chmodSync('dist/cli/main.js', 0o755);
