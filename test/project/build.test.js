import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { WebSocketServer } from 'ws';
import { build } from '../../dist/index.js';
import { BROWSERS, decodeVideo, ffmpeg, pagereel } from '../support/capture.js';
import { freePort } from '../support/ports.js';
import { answer, folderWith, serve } from '../support/site.js';

const DEFAULTS = `defaults: { size: 64x48, fps: 5, duration: 0.4, browser: ${BROWSERS[0]} }`;
const filled = (colour) => `<!doctype html><body bgcolor="${colour}">`;
const statusesOf = ({ clips }) => Object.fromEntries(clips.map(({ name, status }) => [name, status]));
const reasonsOf = ({ clips }) =>
  Object.fromEntries(
    clips.filter(({ status }) => status !== 'kept').map(({ name, reason }) => [name, reason]),
  );
const stampsIn = (folder) =>
  readdirSync(folder, { recursive: true }).map((name) => [name, statSync(join(folder, name)).mtimeMs]);

function assertReasons(result, wanted) {
  const reasons = reasonsOf(result);
  assert.deepEqual(Object.keys(reasons).sort(), Object.keys(wanted).sort(), JSON.stringify(reasons));
  for (const [name, pattern] of Object.entries(wanted)) assert.match(reasons[name], pattern, name);
}

test('a build follows local files', async (t) => {
  const project = folderWith(t, {
    'pagereel.yaml': `scenes:
  - { name: shows, input: shows.html }
  - { name: plain, input: plain.html, output: [out/plain.webm, out/plain.png] }
  - { name: parts, input: parts.html, audio: sound.wav, include: shared.yaml }
  - { name: broken, input: plain.html, steps: [{ eval: throw 1 }] }
${DEFAULTS}
strings: { en: { note: one } }
output: out/{name}.mp4`,
    'shows.html': '<body style="margin: 0"><img src="out/plain.png">',
    'plain.html': filled('lime'),
    'parts.html': `${filled('blue')}<link rel="stylesheet" href="absent.css"><script>new Worker('worker.js')</script>`,
    'worker.js': '',
    'shared.yaml': 'setup: [{ caption: "${note}" }]',
    'sound.wav': ffmpeg(['-f', 'lavfi', '-i', 'sine=d=0.5', '-f', 'wav', '-']),
  });
  const path = (name) => join(project, name);
  const names = ['shows', 'plain', 'parts'];
  const check = (options) => build({ project, names, check: true, ...options });
  /** What `--check` says while a file has other content, or none. */
  const withChanged = async (name, change) => {
    const original = statSync(path(name), { throwIfNoEntry: false }) && readFileSync(path(name));
    if (change) writeFileSync(path(name), change(String(original ?? '')));
    else rmSync(path(name));
    return check().finally(() => (original ? writeFileSync(path(name), original) : rmSync(path(name))));
  };

  await t.test(
    "a failure stops no other clip, and a page that shows another clip's file gets the new one",
    async () => {
      const result = await build({ project, workers: 1 });
      assert.deepEqual(statusesOf(result), { shows: 'made', plain: 'made', parts: 'made', broken: 'failed' });
      assert.equal(result.passed, false);
      const [red, green] = decodeVideo(path('out/shows.mp4'))[0].at(9, 9);
      assert.ok(red < 20 && green > 235);
      assert.deepEqual(result.clips[0].warnings, []);
      assert.match(
        readFileSync(path('out/parts.embed.html'), 'utf8'),
        /width="64" height="48" poster="parts.poster.png"/,
      );
    },
  );

  await t.test('with nothing changed, nothing is written, and warnings are repeated', async () => {
    const before = stampsIn(project);
    const result = await build({ project, names });
    assertReasons(result, {});
    assert.deepEqual(
      result.clips[2].warningDetails.map(({ code }) => code),
      ['request-failed'],
    );
    assert.deepEqual(stampsIn(project), before);
  });

  await t.test('a copy in another place is up to date too', async () => {
    const cwd = folderWith(t);
    cpSync(project, cwd, { recursive: true });
    const { code, stderr } = await pagereel(['build', ...names, '--check'], { cwd });
    assert.equal(code, 0, stderr);
    writeFileSync(join(cwd, 'worker.js'), ';');
    const before = stampsIn(cwd);
    const stale = await pagereel(['build', ...names, '--check'], { cwd });
    assert.deepEqual([stale.code, stampsIn(cwd)], [3, before]);
    assert.match(stale.stderr, /^stale +parts +worker.js has changed$/m);
  });

  await t.test('whatever a clip was made from makes it stale, and only it', async () => {
    const more = (text) => `${text} `;
    assertReasons(await withChanged('absent.css', more), { parts: /absent.css is new/ });
    assertReasons(await withChanged('sound.wav', more), { parts: /sound.wav has changed/ });
    assertReasons(await withChanged('shared.yaml', (text) => text.replace('$', 'x$')), {
      parts: /scene or options/,
    });
    assertReasons(await withChanged('shared.yaml', (text) => `# A comment\n${text}`), {});
    assertReasons(await withChanged('pagereel.yaml', (text) => text.replace('one', 'two')), {
      parts: /scene or/,
    });
    assertReasons(await withChanged('out/parts.mp4'), { parts: /parts.mp4 is missing/ });
    assertReasons(await withChanged('out/parts.poster.png', more), { parts: /poster.png has changed/ });
    assertReasons(await check({ names: 'plain', crf: 5 }), { plain: /scene or options/ });
    assertReasons(await check({ names: 'plain', browser: undefined, timeout: 99 }), {});
    assert.equal((await withChanged('out/parts.embed.md', more)).passed, false);
  });

  await t.test(
    'another ffmpeg makes it stale',
    { skip: process.platform === 'win32' && 'needs a shell' },
    async () => {
      const ffmpegPath = join(folderWith(t), 'ffmpeg');
      writeFileSync(ffmpegPath, '#!/bin/sh\necho ffmpeg version 99.1', { mode: 0o755 });
      assertReasons(await check({ names: 'plain', ffmpegPath }), { plain: /ffmpeg is now 99.1/ });
    },
  );

  await t.test('a record that cannot be trusted counts for nothing', async () => {
    const all = (pattern) => Object.fromEntries(names.map((name) => [name, pattern]));
    const withLock = (change) => withChanged('pagereel.lock', change);
    assertReasons(await withLock((text) => text.slice(0, 300)), all(/is damaged/));
    assertReasons(
      await withLock((text) => text.replace('"version": 1', '"version": 2')),
      all(/another release/),
    );
    assertReasons(await withLock((text) => text.replace(/.*"parts.html".*\n/, '')), { parts: /is damaged/ });
  });

  await t.test('the same frames leave the files alone', async () => {
    writeFileSync(path('plain.html'), `${filled('lime')}<!-- A comment -->`);
    const before = stampsIn(path('out')).filter(([name]) => name.startsWith('plain'));
    assert.deepEqual(statusesOf(await build({ project, names })), {
      shows: 'kept',
      plain: 'same',
      parts: 'kept',
    });
    assert.deepEqual(
      stampsIn(path('out')).filter(([name]) => name.startsWith('plain')),
      before,
    );
    assert.ok((await check()).passed);
  });
});

test('a build follows what sites answer, sends no write again, and stores no secret', async (t) => {
  const [TOKEN, SESSION, KEY] = ['hunter-two', 'crumb-of-the-session', 'a1b2c3d4e5f6a7b8c9d0e1f2'];
  process.env.BUILD_TOKEN = TOKEN;
  t.after(() => delete process.env.BUILD_TOKEN);
  const state = { to: '/page', data: 'one', total: '1', sessions: 0 };
  const calling = (script) => `${filled('lime')}<script>${script}</script>`;
  const routes = {
    '/start': (_, response) => response.writeHead(302, { location: state.to }).end(),
    '/page': (request, response) =>
      answer(calling("fetch('/data?page=1'); fetch('/absent')"), {
        'set-cookie': `sid=${SESSION}${++state.sessions}; HttpOnly`,
      })(request, response),
    '/data'({ headers }, response) {
      const isKnown = headers.cookie?.includes(SESSION) && headers['x-user'] === TOKEN;
      response.setHeader('x-total', state.total).end(isKnown ? state.data : 'one');
    },
    '/video': `${filled('lime')}<video src="clip.webm" autoplay muted></video>`,
    '/clip.webm': ffmpeg(['-f', 'lavfi', '-i', 'color=s=16x16:d=1', '-f', 'webm', '-']),
    '/posts': calling("fetch('/orders', { method: 'POST' })"),
    '/orders': '',
    '/keyed': calling(`fetch('/orders?x=${KEY}')`),
    '/socket': calling('new WebSocket(`ws://${location.host}/live`)'),
    '/stream': calling("new EventSource('/events')"),
    '/events': (_, response) =>
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: 1\n\n'),
  };
  const { origin, requests, server } = await serve(t, routes);
  const sockets = new WebSocketServer({ server });
  t.after(() => sockets.clients.forEach((each) => each.terminate()));
  const others = ['video', 'posts', 'keyed', 'socket', 'stream'];
  const project = folderWith(t, {
    'pagereel.yaml': `scenes:
  - { name: page, input: '${origin}/start?as=\${BUILD_TOKEN}', header: 'x-user: \${BUILD_TOKEN}' }
${others.map((name) => `  - { name: ${name}, input: '${origin}/${name}' }`).join('\n')}
${DEFAULTS}
embeds: false`,
  });
  // A busy machine must not add doubts of its own.
  const options = { project, allow: 'fell-behind' };
  const check = (names) => build({ ...options, check: true, names });
  assert.ok((await build(options)).passed);
  const lock = readFileSync(join(project, 'pagereel.lock'), 'utf8');
  for (const secret of [TOKEN, SESSION, KEY, origin]) assert.ok(!lock.includes(secret), secret);

  assertReasons(await check(), {
    posts: /sends POST to \/orders/,
    keyed: /may hold a secret/,
    socket: /WebSocket to \/live/,
    stream: /\/events as a stream/,
  });
  assert.equal(requests.filter(({ method }) => method === 'POST').length, 1);

  for (const [holder, key, value, name, pattern] of [
    [state, 'data', 'two', 'page', /\/data has changed/],
    [state, 'total', '2', 'page', /\/data has changed/],
    [state, 'to', '/video', 'page', /its page has changed/],
    [routes, '/absent', '', 'page', /\/absent has changed/],
    [
      routes,
      '/clip.webm',
      Buffer.concat([routes['/clip.webm'], Buffer.alloc(1)]),
      'video',
      /clip.webm has changed/,
    ],
    [process.env, 'BUILD_TOKEN', 'another', 'page', /scene or options/],
  ]) {
    const original = holder[key];
    holder[key] = value;
    assertReasons(await check(['page', 'video']), { [name]: pattern });
    holder[key] = original;
  }
  assertReasons(await check(['page', 'video']), {});
});

test('one server serves all clips, and `before` runs ahead of the check', async (t) => {
  const port = await freePort();
  const project = folderWith(t, {
    'pagereel.yaml': `scenes:
  - { name: served, input: 'http://127.0.0.1:${port}/', server: node server.cjs, variants: { fps: [5, 10] } }
  - { name: built, input: built.html, before: node make.cjs }
${DEFAULTS}`,
    'server.cjs': `require('fs').appendFileSync('starts', 'x');
      require('http').createServer((_, response) => response.end('${filled('lime')}')).listen(${port}, '127.0.0.1')`,
    'make.cjs': "require('fs').copyFileSync('source.html', 'built.html')",
    'source.html': filled('lime'),
  });
  assert.ok((await build({ project })).passed);
  assert.equal(readFileSync(join(project, 'starts'), 'utf8'), 'x');
  writeFileSync(join(project, 'source.html'), filled('blue'));
  assertReasons(await build({ project, check: true }), { built: /built.html has changed/ });
});
