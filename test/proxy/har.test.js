import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { readStorageState } from '../../dist/clocked-page/storage-state.js';
import { parseSettings } from '../../dist/options/schema.js';
import { Run } from '../../dist/play/run.js';
import { HarFile, HarPages, HarWriter, Replay } from '../../dist/proxy/index.js';
import { proxyFor } from '../support/proxy.js';
import { answer, folderWith, serve } from '../support/site.js';

const SITE = 'http://127.0.0.1:1';
async function save({ harWriter, job }) {
  mkdirSync(dirname(harWriter.path), { recursive: true });
  await writeFile(
    harWriter.path,
    new HarPages(job.stack).textWith(harWriter, '', { title: '', epoch: Date.now() }),
  );
}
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
  await save(live);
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
  assert.match(replay.job.warnings.map(({ message }) => message).join(), /\/other: it is not in/);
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
    ['\x1f\x8b', /compressed/],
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

/** Saves the requests that `visit` makes to a HAR file, and starts a proxy that replays that file. */
async function saved(t, routes, visit, options) {
  const { origin } = await serve(t, routes);
  const saveHar = join(folderWith(t), 'site.har');
  const live = await proxyFor(t, origin, { saveHar, ...options }, async (...args) => ({
    harWriter: await HarWriter.open(...args),
  }));
  await visit((path, ...rest) => live.ask(origin + path, ...rest));
  await save(live);
  const replay = await replaying(t, origin, saveHar);
  const ask = (path, ...rest) => replay.ask(origin + path, ...rest);
  return {
    ask,
    text: readFileSync(saveHar, 'utf8'),
    warnings: live.job.warnings.map(({ message }) => message),
  };
}

test('a replay keeps the length of a HEAD, a missing type, ranges and odd bytes', async (t) => {
  const latin = Buffer.from('café', 'latin1');
  const routes = {
    '/head': answer('', { 'content-length': 1234 }),
    '/empty': (_request, response) => response.end(),
    '/latin': answer(latin, { 'content-type': 'text/plain; charset=latin1' }),
    '/range': (request, response) =>
      (request.headers.range ? answer('b', { 'content-range': 'bytes 1-1/3' }, 206) : answer('abc'))(
        request,
        response,
      ),
  };
  const [head, ranged] = [{ method: 'HEAD' }, { headers: { range: 'bytes=1-1' } }];
  const { ask } = await saved(t, routes, async (ask) => {
    for (const args of [['/head', head], ['/empty'], ['/latin'], ['/range'], ['/range', ranged]])
      await ask(...args);
  });
  assert.deepEqual(
    [
      (await ask('/head', head)).headers['content-length'],
      (await ask('/empty')).headers['content-type'],
      (await ask('/latin')).bytes,
      (await ask('/range', ranged)).text,
    ],
    ['1234', undefined, latin, 'b'],
  );
});

test('a login that a site repeats is not saved, but a redirect that shares a word with one works', async (t) => {
  const routes = {
    '/': answer(
      '',
      { 'x-a': 'from-the-jar', 'x-b': 'of-the-page', 'x-c': 'of-the-user', location: '/english/' },
      302,
    ),
  };
  const headers = { cookie: 'id=from-the-jar', authorization: 'Bearer of-the-page' };
  const options = { cookie: 'language=english', header: 'Cookie: a=1; b=of-the-user' };
  const { ask, text } = await saved(t, routes, (ask) => ask('/', { headers }), options);
  assert.doesNotMatch(text, /from-the-|of-the-/);
  assert.equal((await ask('/')).headers.location, '/english/');
});

test('an event stream that was open stays open, and another unfinished answer is named', async (t) => {
  const unending = (type) => (_request, response) =>
    response.writeHead(200, { 'content-type': type }).write('data: 1\n\n');
  const routes = {
    '/open': unending('text/event-stream'),
    '/ended': answer('data: 1\n\n', { 'content-type': 'text/event-stream' }),
    '/lines': unending('text/plain'),
  };
  const { ask, warnings } = await saved(t, routes, async (ask) => {
    for (const path of ['/open', '/lines']) void ask(path);
    await ask('/ended');
    await sleep(300);
  });
  // The stream must stay open. If it ended, the browser would reconnect and get each event twice.
  const open = ask('/open');
  assert.equal((await ask('/ended')).text, 'data: 1\n\n');
  assert.equal(await Promise.race([open, sleep(300, 'open')]), 'open');
  assert.match(warnings.join(), /^\S+\/lines is left out [^,]+, because its answer had not ended\.$/);
});

test('a body that an export has cut short is not replayed', async (t) => {
  const entries = [entry('/', { content: { text: 'a'.repeat(2 ** 20), size: 2e6 } })];
  const folder = folderWith(t, { 'a.har': JSON.stringify({ log: { entries } }) });
  const { ask } = await replaying(t, SITE, join(folder, 'a.har'));
  assert.match((await ask(`${SITE}/`)).failure, /its content is not in/);
});

test('a file with damaged content is refused', async (t) => {
  const fileWith = (content) => JSON.stringify({ log: { entries: [entry('/', { content })] } });
  for (const [bytes, message] of [
    [fileWith({ text: 'not <base64>', encoding: 'base64' }), /entry 1 has no valid response\.content/],
    [Buffer.from(fileWith({ text: 'café' }), 'latin1'), /not UTF-8/],
  ])
    await assert.rejects(HarFile.read(join(folderWith(t, { 'a.har': bytes }), 'a.har')), {
      name: 'UsageError',
      message,
    });
});

test('a place where no file can be saved is refused at the start', async (t) => {
  const saveHar = join(folderWith(t, { file: '' }), 'file/new/site.har');
  await assert.rejects(
    Run.start([{ settings: parseSettings({ saveHar }), setup: [], steps: [], notices: [] }], {}),
    {
      name: 'UsageError',
      message: /Cannot write .*site\.har.* not a folder/,
    },
  );
});

test('a storage state whose cookie has a field of the wrong kind is refused', async (t) => {
  for (const field of [{ secure: 'false' }, { httpOnly: 'no' }, { expires: '2020-01-01' }]) {
    const cookies = [{ name: 'id', value: 'secret', domain: 'localhost', ...field }];
    const folder = folderWith(t, { 'a.json': JSON.stringify({ cookies }) });
    await assert.rejects(readStorageState(join(folder, 'a.json')), {
      name: 'UsageError',
      message: new RegExp(`"${Object.keys(field)}" of cookie 1`),
    });
  }
});
