// Sets the project up and runs the tests, or those whose path contains one of the arguments.
// With --quick, it only builds, and runs the files that need no browser.
import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';
import { run } from 'node:test';
import { spec } from 'node:test/reporters';
import { fileURLToPath } from 'node:url';
import { buildProject, setUpProject, stop } from './set-up.js';

/** It only ends a file with a test that hangs. */
const FILE_LIMIT_MS = 20 * 60_000;
/** The imports by which a test file gets to a browser. */
const USES_BROWSER =
  /^import .*(\b(inBrowsers|BROWSERS|Browsers)\b|dist\/index\.js|api\.js|user-browser\.js)/m;
/** It takes as long as half of the other quick files together, because it runs every codec. */
const SLOW_FILE = 'test/encode/formats.test.js';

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

const isQuick = process.argv.includes('--quick');
const names = process.argv.slice(2).filter((argument) => argument !== '--quick');
const chosen = names.length > 0 ? [...new Set(names.flatMap(select))] : all;
await (isQuick ? buildProject() : setUpProject('both'));
const files = chosen.filter(
  (file) => !isQuick || !(file === SLOW_FILE || USES_BROWSER.test(readFileSync(file, 'utf8'))),
);
process.env.SE_OFFLINE = 'true';
// A file with browsers spends part of its time waiting for them, and can take 2 GB.
run({ files, concurrency: isQuick ? availableParallelism() : 3, timeout: FILE_LIMIT_MS })
  .on('test:fail', () => (process.exitCode = 1))
  .compose(new spec())
  .pipe(process.stdout);
