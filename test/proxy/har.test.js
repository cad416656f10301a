import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { HarFile, HarWriter, Replay } from '../../dist/proxy/index.js';
import { proxyFor } from '../support/proxy.js';
import { answer, folderWith, serve } from '../support/site.js';

const SITE = 'http://127.0.0.1:1';
const replaying = async (t, input, path) =>
  proxyFor(t, input, {}, async () => ({ har: await HarFile.read(path) }));
const entry = (path, response, request) => ({
  request: { method: 'GET', url: SITE + path, ...request },
  response: { status: 200, ...response },
});

test('what is saved is replayed in order, and holds no login', async (t) => {
  let count = 0;
  const large = randomBytes(20e6 + 1);
  const { origin, requests } = await serve(t, {
    '/count': (_request, response) => response.end(String(++count)),
    '/echo': (request, response) => request.pipe(response),
    '/packed': answer(gzipSync('crème "brûlée"\n'), {
      'content-type': 'text/plain',
      'content-encoding': 'gzip',
    }),
    '/large': answer(large, { 'content-type': 'application/octet-stream' }),
    '/login': answer(
      '',
      { 'set-cookie': 'id=from-the-site', 'x-seen': 'token-of-the-user', location: '/count' },
      302,
    ),
  });
  const askAll = async ({ ask }, bodies) => {
    const answers = [];
    for (const path of ['/count', '/count', '/packed', '/large', '/login'])
      answers.push(
        await ask(origin + path, { headers: { cookie: 'id=from-the-jar', authorization: 'of-the-page' } }),
      );
    for (const body of bodies) answers.push(await ask(`${origin}/echo`, { method: 'POST', body }));
    return answers;
  };
  const saveHar = join(folderWith(t), 'new/site.har');
  const options = { saveHar, header: 'X-Token: token-of-the-user', cookie: 'own=cookie-of-the-user' };
  const live = await proxyFor(t, origin, options, async (...args) => ({
    harWriter: await HarWriter.open(...args),
  }));
  await askAll(live, ['a', 'b']);
  await live.harWriter.commit();
  assert.doesNotMatch(readFileSync(saveHar, 'utf8'), /from-the-|of-the-(page|user)/);

  const asked = requests.length;
  const replay = await replaying(t, origin, saveHar);
  const [one, two, packed, { bytes }, login, ...echoes] = await askAll(replay, ['b', 'a']);
  assert.deepEqual(
    [one, two, packed, ...echoes].map(({ text }) => text),
    ['1', '2', 'crème "brûlée"\n', 'b', 'a'],
  );
  assert.ok(bytes.equals(large));
  assert.deepEqual([login.status, login.headers.location], [302, '/count']);
  assert.equal((await replay.ask(`${origin}/count`)).text, '2');
  assert.match(
    (await replay.ask(`${origin}/other`, { headers: { referer: origin } })).failure,
    /not in .*site\.har/,
  );
  assert.match(replay.job.warnings.join(), /\/other: it is not in/);
  assert.equal(requests.length, asked);
});

test("it reads the habits of browsers' and Playwright's files", async (t) => {
  const fields = (headers) => Object.entries(headers).map(([name, value]) => ({ name, value }));
  const entries = [
    entry('/text', { status: 0 }),
    entry('/text', {
      headers: fields({
        ':status': '200',
        'Content-Encoding': 'br',
        'Content-Length': '3',
        'Content-Type': 'text/css; charset=latin1',
        'Set-Cookie': 'a=1\nb=2',
      }),
      content: { text: 'é' },
    }),
    entry('/cached', { status: 304, content: { text: 'YQ==', encoding: 'base64', mimeType: 'image/png' } }),
    entry('/range', {
      status: 206,
      headers: fields({ 'content-range': 'bytes 0-2/3' }),
      content: { text: 'abc', size: 3 },
    }),
    entry('/attached', { content: { _file: '../../1f.txt', size: 6 } }),
    entry('/dropped', { content: { size: 99 } }),
  ];
  const folder = folderWith(t, {
    'a.har': `\ufeff${JSON.stringify({ log: { entries } })}`,
    '1f.txt': 'beside',
  });
  const { ask } = await replaying(t, SITE, join(folder, 'a.har'));
  const { text, headers } = await ask(`${SITE}/text`);
  assert.deepEqual(
    [text, headers['content-type'], headers['set-cookie']],
    ['é', 'text/css; charset=utf-8', ['a=1', 'b=2']],
  );
  for (const [path, expected] of Object.entries({ '/cached': 'a', '/range': 'abc', '/attached': 'beside' })) {
    const { status, text } = await ask(SITE + path);
    assert.deepEqual([status, text], [200, expected]);
  }
  assert.match((await ask(`${SITE}/dropped`)).failure, /its content is not in/);
});

test('a damaged file is refused with the cause', async (t) => {
  const whole = JSON.stringify({ log: { entries: [entry('/', {})] } });
  for (const [text, message] of [
    ['', /it is empty/],
    [whole.slice(0, 40), /cut off/],
    ['PK\x03\x04', /compressed/],
    ['null', /no log\.entries/],
    ['{"log":{"entries":[null]}}', /entry 1 has no valid request\.method/],
    [whole.replace(SITE, ''), /entry 1 has no valid request\.url/],
  ])
    await assert.rejects(HarFile.read(join(folderWith(t, { 'a.har': text }), 'a.har')), {
      name: 'UsageError',
      message,
    });
});

test('a second browser gets the whole of an answer that went to disk', async (t) => {
  const large = randomBytes(24e6);
  const { origin, requests } = await serve(t, {
    '/': answer(large, { 'content-type': 'application/octet-stream' }),
  });
  const first = await proxyFor(t, origin, {}, (_settings, job) => ({ replay: new Replay(job.stack) }));
  const second = await proxyFor(t, origin, {}, () => ({ replay: first.replay }));
  for (const { bytes } of await Promise.all([first, second].map(({ ask }) => ask(`${origin}/`))))
    assert.ok(bytes.equals(large));
  assert.equal(requests.length, 1);
});
