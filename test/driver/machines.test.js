// Other people's machines, each by a stand-in around this one's real browser.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chownSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { findBrowser } from '../../dist/driver/index.js';
import { Job } from '../../dist/system/job.js';
import { BROWSERS, CLI, decodeVideo, inBrowsers, pagereel } from '../support/capture.js';
import { descendantsOf, stillRunning } from '../support/processes.js';
import { serve } from '../support/site.js';
import { emptyMachine } from './programs-machine.js';

const NOT_LINUX = process.platform !== 'linux' && 'the stand-ins need Linux';
const inChrome = { skip: NOT_LINUX || (!BROWSERS.includes('chrome') && 'Chrome is left out') };
const installed = (browser, headed) => findBrowser({ browser, headed }, new Job());

async function recordOn(t, { at }, flags, env, page = '<body bgcolor=blue>') {
  const { origin, requests } = await serve(t, { '/': page });
  const run = await pagereel([origin, at('out.mkv'), '--size', '32x32', '-d', 0.1, ...flags], { env });
  const isBlue = () =>
    assert.deepEqual(
      [run.code, run.code || decodeVideo(at('out.mkv'))[0].at(9, 9)],
      [0, [0, 0, 255, 255]],
      run.stderr,
    );
  return { ...run, requests, isBlue };
}

inBrowsers('a snap, which has a private /tmp, records and leaves nothing', async (t, browser) => {
  if (NOT_LINUX || spawnSync('unshare', ['-rm', 'true']).status !== 0)
    return t.skip('it needs mount namespaces');
  // The stand-in machine must lie outside /tmp.
  const machine = emptyMachine(t, {}, '/var/tmp');
  const real = await installed(browser, true);
  const confined = (path) =>
    `exec unshare -rm sh -c 'mount -t tmpfs none /tmp && exec "$0" "$@"' '${path}' "$@"`;
  const name = { chrome: 'chromium', firefox: 'firefox' }[browser];
  const launcher = machine.script(
    `usr/bin/${name}`,
    `exec ${machine.script(`snap/bin/${name}`, confined(real.browserPath))} "$@"`,
  );
  mkdirSync(machine.at('home'));
  (
    await recordOn(t, machine, ['--browser-path', launcher, '--no-sandbox'], {
      HOME: machine.at('home'),
      PATH: process.env.PATH,
    })
  ).isBlue();
  assert.deepEqual(readdirSync(machine.at(`home/snap/${name}/common`)), []);
});

inBrowsers("a home that is another user's gives its fonts, and is left as it was", async (t, browser) => {
  if (NOT_LINUX || process.getuid() !== 0) return t.skip('it needs root on Linux');
  const machine = emptyMachine(t);
  const HOME = machine.at('home');
  // A copy of an installed font, which the user's settings give a name of its own.
  const font = machine.write(
    'home/.local/share/fonts/own.ttf',
    readFileSync(String(spawnSync('fc-match', ['-f', '%{file}', 'Liberation Sans']).stdout)),
  );
  machine.write(
    'home/.config/fontconfig/fonts.conf',
    `<fontconfig><match target="scan"><test name="file"><string>${font}</string></test>
      <edit name="family" mode="assign_replace"><string>Own</string></edit></match></fontconfig>`,
  );
  chownSync(HOME, 1001, 1001);
  const before = readdirSync(HOME, { recursive: true });
  const page = `<p style="position: absolute; top: 99px"><i id=a style="font: 40px Own, monospace">iiii</i>
    <i id=b style="font: 40px monospace">iiii</i>
    <script>document.bgColor = a.offsetWidth > 10 && a.offsetWidth < b.offsetWidth - 10 ? 'blue' : 'red'</script>`;
  (await recordOn(t, machine, ['-b', browser], { HOME }, page)).isBlue();
  assert.deepEqual(readdirSync(HOME, { recursive: true }), before);
});

test('a full temporary folder is passed over, or named if all are full', inChrome, async (t) => {
  if (spawnSync('unshare', ['-rm', 'true']).status !== 0) return t.skip('it needs mount namespaces');
  if (/^\/(var\/)?tmp\//.test(CLI)) return t.skip('the project lies in a temporary folder');
  const { at, write } = emptyMachine(t, {}, homedir());
  const recordWithFull = (folders) => {
    const fill = folders
      .map((each) => `mount -t tmpfs -o size=8k none ${each}; cp /dev/zero ${each}/all 2>/dev/null`)
      .join('; ');
    const args = [CLI, 'a.html', 'a.mkv', '-b', 'chrome', '--size', '32x32', '-d', '0.1', '--no-sandbox'];
    return spawnSync('unshare', ['-rm', 'sh', '-c', `${fill}; exec "$@"`, 'sh', process.execPath, ...args], {
      cwd: at('.'),
      env: { ...process.env, TMPDIR: '/dev/shm' },
      encoding: 'utf8',
    });
  };
  write('a.html', '<body bgcolor=blue>');
  assert.equal(recordWithFull(['/dev/shm']).status, 0);
  const { status, stderr } = recordWithFull(['/dev/shm', '/tmp', '/var/tmp']);
  assert.match(`${status} ${stderr}`, /^1 .*temporary folder \/dev\/shm is full.*TMPDIR/s);
});

inBrowsers('a browser that will not start is quoted', async (t, browser) => {
  if (NOT_LINUX) return t.skip(NOT_LINUX);
  const { browserPath } = await installed(browser);
  const complaints = {
    'libfoo.so: cannot open shared object file': 'exit 127',
    'Could not find profile folder.': 'exec sleep 1000',
  };
  for (const [words, then] of Object.entries(complaints)) {
    const machine = emptyMachine(t);
    const path = machine.script(
      browser,
      `[ "$1" = --version ] && exec '${browserPath}' "$@"\necho '${words}' >&2; ${then}`,
    );
    const { code, stderr } = await recordOn(t, machine, ['--browser-path', path]);
    assert.equal(code, 1);
    assert.ok(stderr.includes(words) && !/verbose log|60 s/.test(stderr), stderr);
  }
});

test('a Chrome with no sandbox gets the remedies, and one of them works', inChrome, async (t) => {
  const machine = emptyMachine(t);
  const { browserPath } = await installed('chrome');
  // Root always passes --no-sandbox, so the stand-in wants a flag that only the user gives.
  const wanted = process.getuid() === 0 ? '--made-up' : '--no-sandbox';
  const path = machine.script(
    'chrome-headless-shell',
    `echo "$MAC_CHROMIUM_TMPDIR $*" > "$0.args"
    case " $* " in *" ${wanted} "*|*--version*) exec '${browserPath}' "$@";; esac
    echo '[1:1:FATAL:zygote_host_impl_linux.cc(128)] No usable sandbox! Update your kernel.' >&2; kill -ABRT $$`,
  );
  const { stderr } = await recordOn(t, machine, ['--browser-path', path]);
  assert.match(stderr, /No usable sandbox!.*user namespaces.*--no-sandbox/);
  const extra = ['--browser-arg', '--made-up', '--browser-arg=--disable-features=Mine'];
  (await recordOn(t, machine, ['--browser-path', path, '--no-sandbox', ...extra])).isBlue();
  assert.match(
    readFileSync(`${path}.args`, 'utf8'),
    /^\/\S*pagereel-\S+ .*--disable-features=\S*MacAppCodeSignClone\S*Mine/,
  );
});

test('a Chrome whose policy goes round the proxy never reaches the site', inChrome, async (t) => {
  const { code, stderr, requests } = await recordOn(t, emptyMachine(t), [
    '-b',
    'chrome',
    '--browser-arg=--proxy-server=direct://',
  ]);
  assert.match(`${code} ${stderr}`, /^1 .*does not use pagereel's proxy.*policy/);
  assert.equal(requests.length, 0);
});

test('a full Chrome starts with a TMPDIR of any length', inChrome, async (t) => {
  const machine = emptyMachine(t);
  const TMPDIR = machine.at('long'.repeat(40));
  mkdirSync(TMPDIR);
  (
    await recordOn(t, machine, ['--browser-path', (await installed('chrome', true)).browserPath], { TMPDIR })
  ).isBlue();
  assert.deepEqual(readdirSync(TMPDIR), []);
});

test("Homebrew's ffmpeg gets advice that works", { skip: NOT_LINUX }, async (t) => {
  const machine = emptyMachine(t);
  const path = machine.script('opt/homebrew/Cellar/ffmpeg/8.0/bin/ffmpeg', 'ffmpeg "$@" | grep -v webp');
  const { code, stderr } = await pagereel([
    machine.write('a.html', '<p>'),
    machine.at('a.webp'),
    '--ffmpeg-path',
    path,
  ]);
  assert.match(`${code} ${stderr}`, /^2 .*libwebp.*brew install ffmpeg-full.*--ffmpeg-path/);
});

inBrowsers('nothing outlives a pagereel that is killed outright', async (t, browser) => {
  if (NOT_LINUX) return t.skip(NOT_LINUX);
  const { at, write } = emptyMachine(t);
  const run = pagereel([write('a.html', '<p>'), at('a.mp4'), '-b', browser, '--size', '64x64', '-d', 3600]);
  await run.printed(/frame \d/);
  const started = descendantsOf(run.child.pid);
  assert.ok(started.some(({ command }) => command.includes('ffmpeg')));
  run.child.kill('SIGKILL');
  while (stillRunning(started).length > 0) await sleep(100, undefined, { signal: t.signal });
});
