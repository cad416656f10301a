import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { inBrowsers, pagereel } from '../support/capture.js';
import { folderWith } from '../support/site.js';
import { pageOf, script, svgWith } from '../support/tracks.js';
import { openAsUser } from '../support/user-browser.js';

async function preview(t, cwd, ...args) {
  const running = pagereel(['preview', ...args], { cwd });
  t.after(() => (running.child.kill('SIGINT'), running));
  let printed = '';
  running.child.stderr.on('data', (text) => (printed += text));
  await running.printed(/Ctrl-C/);
  return /http:\S+/.exec(printed)[0];
}

const shown = (selector) =>
  `[...document.querySelectorAll('iframe')].at(-1)?.contentDocument.querySelector('${selector}')`;

inBrowsers(
  "the preview steps, seeks, plays, marks a range and reloads a scene's page",
  async (t, browser) => {
    const page = (title) => `${pageOf(script('each(show)'))}<h1>${title}</h1>`;
    const cwd = folderWith(t, {
      'page.html': page('old'),
      'demo.yaml': 'input: page.html\nsize: 600x100\nfps: 10\nduration: 1',
    });
    const { until, click, press } = await openAsUser(t, await preview(t, cwd, 'demo.yaml'), browser);
    const showing = (frame) =>
      until(`[time.value.split(' ').at(-1), Math.round(${shown('b')}?.getBoundingClientRect().x)]`, [
        `${frame}`,
        frame * 36,
      ]);

    await showing(0);
    await until('flags.textContent', '--start 0 --duration 1');
    await click('#forward');
    await press('ArrowRight');
    await press('ArrowRight');
    await showing(3);
    await click('#back');
    await showing(2);
    await click('#in');
    await click('#seek', 0.5);
    await showing(50);
    await click('#out');
    await until('flags.textContent', '--start 0.2 --duration 4.8');

    writeFileSync(join(cwd, 'page.html'), page('renewed'));
    await until(`${shown('h1')}?.textContent`, 'renewed');
    await showing(50);

    await click('#play');
    await until('seek.value > 4 && seek.value < 50', true);
    await click('#play');
    await until('[play.textContent, notes.textContent]', ['Play', '']);
  },
);

inBrowsers(
  "the preview plays a scene's steps with its looks, marks them, and follows a save",
  async (t, browser) => {
    const scene = (colour) =>
      `input: page.html\nsize: 300x200\nfps: 10\nframe: { background: ${colour} }\nsteps:\n  - wait: 0.5\n  - click: Go\n  - wait: 1`;
    const page = '<button onclick="document.body.style.background = event.isTrusted && `lime`">Go</button>';
    const cwd = folderWith(t, { 'page.html': page, 'demo.yaml': scene('red') });
    const { until, click, pixel } = await openAsUser(
      t,
      await preview(t, cwd, 'demo.yaml', '-b', browser),
      browser,
    );
    const colourAt = async (share) =>
      (await pixel('img', share, share)).map((value) => Math.round(value / 255));
    await until('[flags.textContent, progress.textContent]', ['--start 0 --duration 2.2', '']);
    await until('[...steps.children].map(({ title }) => title)', ['wait 0.5', 'click "Go"', 'wait 1']);
    assert.deepEqual(
      [await colourAt(0.01), await colourAt(0.5)],
      [
        [1, 0, 0],
        [1, 1, 1],
      ],
    );
    await click('#steps :last-child');
    await until('[time.value, step.textContent]', ['1.200 s, frame 12', 'Step 3: wait 1']);
    assert.deepEqual(await colourAt(0.5), [0, 1, 0]);

    writeFileSync(join(cwd, 'demo.yaml'), scene('blue'));
    await until("document.querySelector('img').src.endsWith('/2/12')", true);
    assert.deepEqual(await colourAt(0.01), [0, 0, 1]);
    await until('notes.textContent', '');
  },
);

inBrowsers("the preview knows an SVG's length", async (t, browser) => {
  const cwd = folderWith(t, {
    'a.svg': svgWith('<animate attributeName="x" to="540" dur="1.5s" repeatCount="indefinite"/>'),
  });
  const { until, press } = await openAsUser(t, await preview(t, cwd, 'a.svg', '--fps', 10), browser);
  await until('flags.textContent', '--start 0 --duration 1.5');
  await press('ArrowRight');
  await until(`Math.round(${shown('iframe')}?.contentDocument.querySelector('rect').x.animVal.value)`, 36);
});

test('the preview serves nothing without its address, or under another host name', async (t) => {
  const url = await preview(t, folderWith(t, { 'page.html': 'mine', '.env': 'secret' }), 'page.html');
  const cookie = (await fetch(url)).headers.get('set-cookie').split(';')[0];
  const status = (path, headers) =>
    new Promise((resolve) =>
      get(new URL(path, url), { headers, agent: false }, (answer) => resolve(answer.resume().statusCode)),
    );
  assert.equal(await status('/page.html', { cookie }), 200);
  assert.equal(await status('/page.html', {}), 403);
  assert.equal(await status('/page.html', { cookie, host: 'other.test' }), 403);
  assert.equal(await status('/.env', { cookie }), 403);
});
