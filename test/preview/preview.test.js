import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { BROWSERS, inBrowsers, pagereel } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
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

test('the preview serves only its own pages, at a host that no other server shares', async (t) => {
  const site = await serve(t, { '/': 'mine' });
  const upgrades = [];
  site.server.on('upgrade', ({ headers }, socket) => {
    upgrades.push(headers['x-key']);
    socket.end('HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n');
  });
  const printed = new URL(await preview(t, folderWith(t), site.origin, '--header', 'X-Key: 1'));
  const entry = await fetch(printed);
  assert.equal(entry.headers.get('set-cookie'), null, 'other ports of this host would get it');
  const { host, origin } = new URL(/http:[^"]+/.exec(await entry.text())[0]);
  assert.match(host, /^\w{24}\.localhost:/);

  const ask = (path, headers) =>
    new Promise((resolve) =>
      get(new URL(path, printed), { headers: { host, ...headers }, agent: false }, (answer) =>
        resolve(answer.resume()),
      )
        .on('upgrade', (answer, socket) => (socket.destroy(), resolve(answer)))
        .on('error', () => resolve({ statusCode: 'closed' })),
    );
  const cookie = (await ask(printed.pathname)).headers['set-cookie'][0].split(';')[0];
  const own = { cookie, 'sec-fetch-site': 'same-origin' };
  const socket = { cookie, connection: 'Upgrade', upgrade: 'websocket' };
  const otherPort = `http://${host.replace(/:.*/, ':1')}`;
  for (const [path, headers, status] of [
    ['/', own, 200],
    ['/', { cookie, referer: `${origin}/` }, 200],
    ['/', { cookie }, 403],
    ['/', { ...own, cookie: '' }, 403],
    ['/', { ...own, host: printed.host }, 403],
    ['/', { ...own, host: 'other.test' }, 403],
    ['/', { ...own, 'sec-fetch-site': 'same-site' }, 403],
    ['/', { cookie, origin: otherPort }, 403],
    [`${printed.pathname}state`, { origin: otherPort }, 403],
    ['/', { ...socket, origin: otherPort }, 'closed'],
    ['/', { ...socket, origin: 'null' }, 'closed'],
    ['/', socket, 'closed'],
    ['/', { ...socket, origin }, 101],
  ])
    assert.equal((await ask(path, headers)).statusCode, status, JSON.stringify(headers));
  assert.deepEqual(upgrades, ['1']);
});

test('a browser that cannot resolve the own host is served at 127.0.0.1, but no dotfile is', async (t) => {
  const url = await preview(
    t,
    folderWith(t, { 'page.html': '<h1>mine</h1>', '.env': 'secret' }),
    'page.html',
  );
  const { until } = await openAsUser(t, url, BROWSERS[0], 'light', undefined, /^127/);
  await until(`[location.hostname, ${shown('h1')}?.textContent]`, ['127.0.0.1', 'mine']);
  await until(
    `(window.asked ??= fetch('/.env').then(({ status }) => (window.got = status)), window.got)`,
    403,
  );
});
