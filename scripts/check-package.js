// Installs pagereel as users do, from a tarball and from git, and tests it. Needs the npm registry.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { followManual } from './follow-manual.js';

const NOBODY = 65534;
const PAGE = '<body style="background: teal">';
const TYPED_USE = `import { open, record, type RecordResult } from 'pagereel';
const result: RecordResult = await record({ input: 'page.html', output: 'api.gif', size: '64x64', steps: [{ hover: { x: 9, y: 9 } }] });
await using page = await open({ input: 'page.html', output: 'open.gif', size: '64x64', keys: true, theme: { keys: { size: 8 } } });
await page.hover({ x: 9, y: 9 });
const width: number = await page.evaluate((margin) => innerWidth + margin, 1);
console.log(result.frames, width, (await page.finish()).frames);
// @ts-expect-error The types know the options.
export const misspelt = () => record({ input: 'page.html', fsp: 30 });`;

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'reel-package-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
chmodSync(scratch, 0o755);

const npm = (cwd, ...args) => execFileSync('npm', [...args, '--loglevel=error'], { cwd, encoding: 'utf8' });

function install(name, ...packages) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  chmodSync(folder, 0o777);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(folder, 'page.html'), PAGE);
  npm(folder, 'install', '--no-audit', '--no-fund', ...packages);
  return folder;
}

/** Expects no output: with --quiet, anything printed is a warning, from pagereel or from Node. */
function tryCommand(cwd, label, { node, browser = 'chrome', uid } = {}) {
  const output = `${label}.mp4`;
  const line = [
    node,
    'node_modules/.bin/pagereel',
    'page.html',
    output,
    '-b',
    browser,
    '-d',
    '0.2',
    '--size',
    '64x64',
    '--quiet',
  ].filter(Boolean);
  const env = uid ? { ...process.env, HOME: cwd } : process.env;
  const { status, stderr } = spawnSync(line[0], line.slice(1), { cwd, env, uid, gid: uid, encoding: 'utf8' });
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' }, `${label}: ${stderr}`);
  assert.ok(statSync(join(cwd, output)).size > 0);
  console.log(`The command works: ${label}`);
}

function tryApi(cwd) {
  writeFileSync(join(cwd, 'use.ts'), TYPED_USE);
  const tsc = [
    join(root, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--target',
    'es2022',
    '--module',
    'nodenext',
    '--types',
    'node',
    'use.ts',
  ];
  execFileSync(process.execPath, tsc, { cwd, stdio: 'inherit' });
  assert.equal(execFileSync(process.execPath, ['use.js'], { cwd, encoding: 'utf8' }).trim(), '15 65 16');
  console.log('The typed API works');
}

async function tryTutorial(cwd) {
  await followManual(readFileSync(join(cwd, 'node_modules/pagereel/docs/tutorial.md'), 'utf8'), cwd);
  assert.ok(statSync(join(cwd, 'demo.gif')).size > 0);
  assert.ok(!existsSync(join(cwd, 'node_modules/pagereel/docs/pictures')));
  console.log('The tutorial works');
}

const tarball = join(scratch, npm(root, 'pack', '--pack-destination', scratch).trim().split('\n').at(-1));
const packed = install('packed', tarball, '@types/node@20');
tryCommand(packed, 'from a tarball');
tryApi(packed);
await tryTutorial(packed);

const newest = join(install('newest', 'node@latest'), 'node_modules/node/bin/node');
tryCommand(packed, `on Node ${execFileSync(newest, ['--version'], { encoding: 'utf8' }).trim()}`, {
  node: newest,
});
if (process.getuid?.() === 0)
  for (const browser of ['chrome', 'firefox'])
    tryCommand(packed, `not as root, in ${browser}`, { node: newest, browser, uid: NOBODY });

const cloned = install('cloned', `git+${pathToFileURL(root).href}`, '@types/node@20');
tryCommand(cloned, 'from git');
tryApi(cloned);
await tryTutorial(cloned);
