// Sets the project up and runs the tests, or those whose path contains one of the arguments.
// With --quick, it only builds, and runs the files that need no browser.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { run } from 'node:test';
import { spec } from 'node:test/reporters';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildProject, setUpProject, stop } from './set-up.js';

/** It only ends a process with a test that hangs. */
const PROCESS_LIMIT_MS = 60 * 60_000;
/** A file that counts or kills child processes, or that gives up root, must not meet the browsers of other files. */
const RUNS_ALONE = /^import .*processes\.js|process\.setuid/m;
/** A larger folder is split, or its process would still be running when all others have ended. */
const MOST_FILES = 10;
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
// The files of a folder run in one process, so that they share its browsers.
const groups = new Map();
for (const file of files) {
  let name = RUNS_ALONE.test(readFileSync(file, 'utf8')) ? file : posix.dirname(file);
  while (groups.get(name)?.length >= MOST_FILES) name += '+';
  groups.set(name, [...(groups.get(name) ?? []), file]);
}
const scratch = mkdtempSync(join(tmpdir(), 'reel-groups-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
// The largest groups start first, so that none is left running by itself at the end.
const entries = [...groups]
  .sort(([, one], [, other]) => other.length - one.length)
  .map(([name, members]) => {
    const entry = join(scratch, `${name.replaceAll('/', '-')}.mjs`);
    writeFileSync(entry, members.map((file) => `import ${JSON.stringify(pathToFileURL(file))};\n`).join(''));
    return entry;
  });
// A process with browsers keeps most of a core busy, and can take 2 GB.
run({ files: entries, concurrency: isQuick ? availableParallelism() : 3, timeout: PROCESS_LIMIT_MS })
  .on('test:fail', () => (process.exitCode = 1))
  .compose(new spec())
  .pipe(process.stdout);
