import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { BROWSERS, capture, inBrowsers, pagereel } from '../support/capture.js';
import { answer, folderWith, serve } from '../support/site.js';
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
    await until('flags.textContent', '--start 0.2 --duration 4.9');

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
    const { until, click, pixel, press } = await openAsUser(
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

    await click('#seek', 0.999);
    await until('time.value', '2.100 s, frame 21');
    await press('o');
    await click('#steps :last-child');
    await press('i');
    await until('flags.textContent', '--start 1.2 --duration 1');
    writeFileSync(join(cwd, 'demo.yaml'), scene('blue').replace('wait: 1', 'wait: 0.3'));
    await until('[flags.textContent, progress.textContent]', ['--start 1.2 --duration 0.3', '']);
  },
);

inBrowsers("the preview knows an SVG's length, also after a save", async (t, browser) => {
  const svg = (length) =>
    svgWith(`<animate attributeName="x" to="540" dur="${length}" repeatCount="indefinite"/>`);
  const cwd = folderWith(t, { 'a.svg': svg('1.5s') });
  const { until, press } = await openAsUser(t, await preview(t, cwd, 'a.svg', '--fps', 10), browser);
  await until('flags.textContent', '--start 0 --duration 1.5');
  await press('ArrowRight');
  await until(`Math.round(${shown('iframe')}?.contentDocument.querySelector('rect').x.animVal.value)`, 36);
  writeFileSync(join(cwd, 'a.svg'), svg('2.5s'));
  await until(`[flags.textContent, document.getElementById('length').value]`, [
    '--start 0 --duration 2.5',
    '3',
  ]);
});

/** Shows what it finds in each kind of storage, and then writes to all of them, also as it leaves. */
const KEEPS_ALL = `<input autofocus><h1></h1><script type="module">
  const found = [localStorage.length, sessionStorage.length, document.cookie, await (await fetch('/api/cookies')).text()];
  const files = await navigator.storage.getDirectory();
  const opening = indexedDB.open('kept');
  found.push(await new Promise((resolve) => {
    opening.onupgradeneeded = () => resolve('new');
    opening.onsuccess = () => resolve('old');
  }));
  found.push(await caches.has('kept'), await files.getFileHandle('kept').then(() => true, () => false));
  await Promise.all([caches.open('kept'), files.getFileHandle('kept', { create: true })]);
  localStorage.a = sessionStorage.a = 1;
  document.cookie = 'near=1';
  document.cookie = 'all=1; Path=/';
  onpagehide = () => (localStorage.b = 1);
  document.querySelector('input').focus();
  document.querySelector('h1').textContent = found.join(' ');
</script>`;

inBrowsers('going back is a first visit again, and a focused field takes no keys', async (t, browser) => {
  let visits = 0;
  const { origin } = await serve(t, {
    '/app/page': (...exchange) => answer(`${KEEPS_ALL}<h2>${++visits}</h2>`)(...exchange),
    '/api/cookies': (request, response) =>
      answer(request.headers.cookie, { 'set-cookie': ['server=1; HttpOnly', 'mine=2; Path=/'] })(
        request,
        response,
      ),
  });
  const url = await preview(
    t,
    folderWith(t),
    `${origin}/app/page`,
    '--cookie',
    'mine=1',
    '--size',
    '400x300',
  );
  const { until, press } = await openAsUser(t, url, browser);
  const showing = (frame, visit) =>
    until(
      `[time.value.split(' ').at(-1), ${shown('h2')}?.textContent, ${shown('h1')}?.textContent, ${shown('input:focus')}?.value]`,
      [`${frame}`, `${visit}`, '0 0 mine=1 mine=1 new false false', ''],
    );
  await showing(0, 1);
  for (const key of ['ArrowRight', 'i', 'ArrowRight']) await press(key);
  await showing(2, 1);
  await until('flags.textContent', '--start 0.033333334 --duration 4.9666');
  await press('ArrowLeft');
  await showing(1, 2);
});

test("the preview's flags record the frames that it showed, at 30 fps", async (t) => {
  const [browser] = BROWSERS;
  // The timer is due in frame 3, which a start that is a little early would miss.
  const page = `<body style="margin: 0"><p style="margin: 0; width: 0; height: 9px; background: #000"></p><script>
    const bar = document.querySelector('p');
    let width = 0;
    const grow = (by) => (bar.style.width = (width += by) + 'px');
    const count = () => (grow(1), requestAnimationFrame(count));
    requestAnimationFrame(count);
    setTimeout(() => grow(50), 100);
  </script>`;
  const cwd = folderWith(t, { 'page.html': page });
  const { ask, until, press } = await openAsUser(t, await preview(t, cwd, 'page.html', '--fps', 30), browser);
  const widths = [];
  await until('flags.textContent', '--start 0 --duration 5');
  for (const frame of [1, 2, 3]) {
    await press('ArrowRight');
    await until(`time.value.endsWith('frame ${frame}')`, true);
    widths.push(await ask(`${shown('p')}.offsetWidth`));
    if (frame !== 2) await press(frame === 1 ? 'i' : 'o');
  }
  const [, start, , duration] = (await ask('flags.textContent')).split(' ');
  const { pictures } = await capture({
    input: join(cwd, 'page.html'),
    size: '100x20',
    fps: 30,
    start,
    duration,
    browser,
  });
  const barIn = ({ at }) => Array.from({ length: 100 }, (_, x) => at(x, 4)[0]).indexOf(255);
  assert.ok(widths[2] > 50);
  assert.deepEqual(pictures.map(barIn), widths);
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
      get(new URL(path, printed), { headers: { host, ...headers }, agent: false }, (reply) =>
        resolve(reply.resume()),
      )
        .on('upgrade', (reply, socket) => (socket.destroy(), resolve(reply)))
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
  const { until } = await openAsUser(t, url, BROWSERS[0], 'light', undefined, { hosts: /^127/ });
  await until(`[location.hostname, ${shown('h1')}?.textContent]`, ['127.0.0.1', 'mine']);
  await until(
    `(window.asked ??= fetch('/.env').then(({ status }) => (window.got = status)), window.got)`,
    403,
  );
});
