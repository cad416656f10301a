// Sets the project up and runs the tests, or those whose path contains one of the arguments.
import { readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { run } from 'node:test';
import { spec } from 'node:test/reporters';
import { fileURLToPath } from 'node:url';
import { setUpProject, stop } from './set-up.js';

const withSlashes = (path) => posix.normalize(path.replaceAll('\\', '/'));
const folder = fileURLToPath(new URL('../test', import.meta.url));
const all = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith('.test.js'))
  .map((name) => withSlashes(`test/${name}`))
  .sort();

function select(argument) {
  const typed = withSlashes(argument.replace(folder, 'test'));
  const matching = all.filter((file) => file.includes(typed));
  return matching.length > 0 ? matching : stop(`No test file has "${argument}" in its path.`);
}

const files = process.argv.length > 2 ? [...new Set(process.argv.slice(2).flatMap(select))] : all;
await setUpProject('both');
process.env.SE_OFFLINE = 'true';
// One file at a time, because each may start browsers and ffmpeg.
run({ files, concurrency: 1 })
  .on('test:fail', () => (process.exitCode = 1))
  .compose(new spec())
  .pipe(process.stdout);
