import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { BROWSERS, decodeVideo, inBrowsers, pagereel } from '../support/capture.js';
import { freePort } from '../support/ports.js';
import { descendantsOf, killAll, stillRunning, WITHOUT_PROC } from '../support/processes.js';
import { answer, folderWith, serve } from '../support/site.js';
import { assertTrack, pageOf, script } from '../support/tracks.js';

const MOVING = pageOf(script('each(show)'));

/** The run must end with `code` and one message, and leave all as it was. `during` is called after the first frame. */
async function assertFails(t, input, flags, { code, says, during }) {
  const cwd = folderWith(t, { 'kept.mp4': 'yesterday' });
  const temporary = join(cwd, 'tmp');
  mkdirSync(temporary);
  const env = { TMPDIR: temporary, TEMP: temporary };
  const running = pagereel([input, 'kept.mp4', '--size', '600x32', '-d', 600, ...flags], { cwd, env });
  let started = [];
  if (during) {
    await running.printed(/frame 1\//);
    during(running.child, (started = descendantsOf(running.child.pid)));
  }
  const { code: actual, stderr } = await running;
  assert.equal(actual, code, stderr);
  assert.match(stderr.replace(/^frame .*\n/gm, ''), /^error: .*\n$/);
  assert.match(stderr, says);
  assert.equal(readFileSync(join(cwd, 'kept.mp4'), 'utf8'), 'yesterday');
  assert.deepEqual([readdirSync(cwd).sort(), readdirSync(temporary)], [['kept.mp4', 'tmp'], []]);
  for (let tries = 0; tries < 40 && stillRunning(started).length > 0; tries++) await sleep(50);
  assert.deepEqual(stillRunning(started), []);
}

const head = { 'content-type': 'text/html', 'content-length': 9999 };
const ROUTES = {
  '/': MOVING,
  '/broken': answer('Oops', {}, 500),
  '/loop': answer('', { location: '/loop' }, 302),
  '/stalls': (_request, response) => response.writeHead(200, head).write('<p>'),
  '/cut': (_request, response) => response.writeHead(200, head).write('<p>', () => response.destroy()),
  '/spins': `${MOVING}<script>setTimeout(() => { for (;;); }, 100)</script>`,
  '/leaves': `${MOVING}<script>setTimeout(() => (location = '/gone'), 100)</script>`,
};

inBrowsers('a fault of the site or the page ends the run cleanly', async (t, browser) => {
  const { origin } = await serve(t, ROUTES);
  const faults = {
    '/broken': /500.*Check the server/,
    '/loop': /redirects in a loop/,
    '/stalls': /Timed out after 2 s loading .*1 request open/,
    '/cut': /cut the connection/,
    '/spins': /on frame 3\. A script of the page may be stuck/,
    '/leaves': /\/gone: the answer was 404/,
  };
  // The page that spins must first load within its limit, also on a loaded machine.
  const limits = { '/stalls': ['--timeout', 2], '/spins': ['--timeout', 6] };
  for (const [path, says] of Object.entries(faults)) {
    const flags = ['-b', browser, ...(limits[path] ?? [])];
    await t.test(path, (t) => assertFails(t, origin + path, flags, { code: 1, says }));
  }
  await t.test('a server that is down', async (t) =>
    assertFails(t, `localhost:${await freePort()}`, ['-b', browser], {
      code: 1,
      says: /refused\. Check that the server is running/,
    }),
  );
});

const kill = (pattern) => (_child, started) =>
  killAll(started.filter(({ command }) => pattern.test(command)));

inBrowsers('a process that is killed ends the run cleanly', async (t, browser) => {
  if (WITHOUT_PROC) return t.skip(WITHOUT_PROC);
  const { origin } = await serve(t, ROUTES);
  const faults = {
    'the tab': { code: 1, says: /crashed/, during: kill(/--type=renderer|-contentproc.* tab $/) },
    'the browser': {
      code: 1,
      says: /closed unexpectedly|killed/,
      during: kill(/^\S*(chrom(?!edriver)|firefox)\S* (?!--type|-contentproc)/),
    },
    'the driver or the launcher': {
      code: 1,
      says: /killed|closed unexpectedly/,
      during: (_child, started) =>
        killAll([
          started.find(({ command }) => /^\S*(driver|firefox\S*) |--remote-debugging-pipe/.test(command)),
        ]),
    },
    'pagereel, politely': {
      code: 130,
      says: /Interrupted/,
      during: (child) => child.kill(browser === 'chrome' ? 'SIGINT' : 'SIGTERM'),
    },
  };
  if (browser === BROWSERS[0])
    faults.ffmpeg = { code: 1, says: /ffmpeg was killed/, during: kill(/^\S*ffmpeg /) };
  for (const [name, fault] of Object.entries(faults))
    await t.test(name, (t) => assertFails(t, origin, ['-b', browser], fault));
});

test('a missing program is named', async (t) => {
  const input = folderWith(t, { 'index.html': MOVING });
  for (const flag of ['--browser-path', '--driver-path', '--ffmpeg-path'])
    await assertFails(t, input, [flag, './absent'], { code: 2, says: /absent/ });
});

inBrowsers(
  'dialogs, pop-ups and a storm of timers do not stop a recording, whatever it is named',
  async (t, browser) => {
    const nuisance = `<script>
    const storm = () => setTimeout(storm); for (let n = 0; n < 20; n++) storm();
    open('/');
    onbeforeunload = (event) => event.preventDefault();
    onclick = () => setTimeout(() => { alert('a'); if (confirm('b')) location = 'next.html' }, 200);
  </script>`;
    const next = pageOf(script('each((ms) => show(ms + 200))'));
    const cwd = folderWith(t, { 'é page.html': MOVING + nuisance, 'next.html': next });
    const flags = [
      '-b',
      browser === 'chrome' ? 'Chromium' : 'FIREFOX',
      '--size',
      '600×32',
      '-d',
      '0,5',
      '--click',
      '.track',
      '--ffmpeg-args',
      '-g 5',
    ];
    const { code, stderr } = await pagereel([...flags, '--', 'é page.html', '-a:b 100%.MP4'], { cwd });
    assert.equal(code, 0, stderr);
    assert.match(stderr, /warning: .*pop-up/);
    const pictures = decodeVideo(join(cwd, '-a:b 100%.MP4'));
    assert.equal(pictures.length, 15);
    assertTrack(pictures, 0);
  },
);
