// The files here have the shapes that Playwright 1.66, Chrome 156 and Firefox 153 export.
import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { test } from 'node:test';
import { HarFile } from '../../dist/proxy/index.js';
import { capture, inBrowsers } from '../support/capture.js';
import { proxyFor } from '../support/proxy.js';
import { certificateFor, folderWith, serve } from '../support/site.js';
import { assertTrack, pageOf, script } from '../support/tracks.js';
import { jsonLines, zipOf } from '../support/zip.js';

const [SITE, API] = ['http://site.test', 'http://api.test'];
const fields = (headers) => Object.entries(headers).map(([name, value]) => ({ name, value }));
const entry = (url, content, { status = 200, headers = {}, ...request } = {}) => ({
  request: { method: request.postData ? 'POST' : 'GET', url: new URL(url, SITE).href, ...request },
  response: { status, headers: fields(headers), content },
});
const harOf = (name, entries) => JSON.stringify({ log: { creator: { name }, entries } });
const fileWith = (t, bytes, name = 'site.har') => join(folderWith(t, { [name]: bytes }), name);
const replaying = (t, bytes) =>
  proxyFor(t, SITE, {}, async () => ({ har: await HarFile.read(fileWith(t, bytes)) }));
const slidesIf = (condition) =>
  script(`(async () => { if (${condition}) slide(); else reportError(${JSON.stringify(condition)}) })()`);

inBrowsers(
  "Playwright's archive replays without preflights, and with its text recoded",
  async (t, browser) => {
    const hashOf = (bytes) => `sha384-${createHash('sha384').update(bytes).digest('base64')}`;
    const page = pageOf(
      slidesIf(
        `(await fetch('${API}/', { method: 'PUT', credentials: 'include', headers: { 'x-a': 1 } })).ok`,
      ),
      slidesIf(`await new Promise((loaded) => addEventListener('load', loaded)) && window.mark`) +
        `<script src="/mark.js" integrity="${hashOf('\ufeffmark = 1')}"></script>`,
      slidesIf(`await new Promise((onload) => document.head.append(Object.assign(document.createElement('script'),
      { integrity: '${hashOf(Buffer.from('word = "é"', 'latin1'))}', src: '/latin.js', onload }))) && word === '\\xe9'`),
    );
    const cors = { 'access-control-allow-origin': SITE, 'access-control-allow-credentials': 'true' };
    const entries = [
      entry('/', { _file: '1.html', mimeType: 'text/html' }),
      entry('/mark.js', { _file: '2.js', mimeType: 'text/javascript' }),
      entry(
        '/latin.js',
        { _file: '3.js' },
        { headers: { 'content-type': 'text/javascript; charset=latin1' } },
      ),
      entry(API, { text: '{}' }, { method: 'PUT', headers: cors }),
    ];
    const files = { '1.html': page, '2.js': 'mark = 1', '3.js': 'word = "é"' };
    const har = fileWith(t, await zipOf({ ...files, 'har.har': harOf('Playwright', entries) }), 'site.zip');
    const { pictures, warnings } = await capture({
      input: SITE,
      browser,
      har,
      size: '600x64',
      duration: 0.2,
    });
    assert.deepEqual(warnings, []);
    for (const row of [0, 1, 2]) assertTrack(pictures, row);
  },
);

test('a request gets the answer to its own body, or else a warning', async (t) => {
  const query = (operationName, id) => JSON.stringify({ operationName, variables: { id } });
  const form = (boundary, value) => `--${boundary}\r\n\r\n${value}\r\n--${boundary}--`;
  const multipart = (boundary) => `multipart/form-data; boundary=${boundary}`;
  const entries = [
    ...['user', 'cärt'].map((text, index) =>
      entry('/q', { text }, { postData: { text: '', _file: `${index}` } }),
    ),
    entry('/q', { text: 'bytes' }, { postData: { text: 'ÿ\0' } }),
    ...['a', 'b'].map((text) =>
      entry('/form', { text }, { postData: { mimeType: multipart('one'), text: form('one', text) } }),
    ),
    entry('/blob', { text: 'stored' }, { postData: { text: '' }, bodySize: 3 }),
  ];
  const files = { 0: query('user', 1), 1: query('cärt', 1), 'har.har': harOf('Playwright', entries) };
  const { ask, job } = await replaying(t, await zipOf(files));
  const post = async (path, body, headers) =>
    (await ask(SITE + path, { method: 'POST', body, headers })).text;
  assert.equal(await post('/q', query('cärt', 1)), 'cärt');
  assert.equal(await post('/q', Buffer.from([255, 0])), 'bytes');
  assert.equal(await post('/form', form('two', 'b'), { 'content-type': multipart('two') }), 'b');
  assert.equal(await post('/blob', 'abc'), 'stored');
  assert.deepEqual(job.warnings, []);
  assert.equal(await post('/q', query('cärt', 2)), 'cärt');
  assert.deepEqual(
    job.warnings.map(({ code }) => code),
    ['sent-differently'],
  );
});

test("a site's refusal of a preflight is replayed", async (t) => {
  const entries = [
    entry('/', {}, { method: 'OPTIONS', status: 403 }),
    entry('/', {}, { method: 'PUT', status: 0 }),
  ];
  const { ask } = await replaying(t, harOf('WebInspector', entries));
  const headers = { origin: API, 'access-control-request-method': 'PUT' };
  assert.equal((await ask(`${SITE}/`, { method: 'OPTIONS', headers })).status, 403);
});

test('a body that Firefox has padded or not seen is not replayed as whole', async (t) => {
  const large = 'a'.repeat(1.2e6);
  const padded = Buffer.concat([randomBytes(786_432), Buffer.alloc(5e5)]);
  const gzip = { headers: { 'content-encoding': 'gzip' } };
  const entries = [
    entry('/text', { size: 2e6, text: large.slice(0, 786_432).padEnd(2e6, '\0') }),
    entry('/binary', { size: padded.length, text: padded.toString('base64'), encoding: 'base64' }),
    entry('/packed', { size: 1.1e6, text: large }, gzip),
    entry('/cached', { size: -1 }),
    entry('/dropped', { size: 0 }, { headers: { 'content-length': '9' } }),
    entry('/small-when-packed', { size: 1500, text: large }, gzip),
    entry('/whole', { size: large.length, text: large }),
    entry('/again', { size: -1 }),
    entry('/again', { size: large.length, text: large }),
    entry('/empty', { size: -1 }, { status: 204 }),
    entry('/attached', { _file: 'gone.txt' }),
  ];
  const { ask } = await replaying(t, harOf('Firefox', entries));
  for (const [paths, message] of [
    [['text', 'binary', 'packed'], /Firefox cuts off/],
    [['cached', 'dropped'], /its content is not in .* cache off/],
    [['attached'], /files that Playwright attached/],
  ])
    for (const path of paths) assert.match((await ask(`${SITE}/${path}`)).failure, message, path);
  for (const path of ['small-when-packed', 'whole', 'again'])
    assert.ok((await ask(`${SITE}/${path}`)).text === large);
  assert.equal((await ask(`${SITE}/empty`)).status, 204);
});

const traceOf = (version, entries = [], files = {}) =>
  zipOf({
    '0-trace.trace': jsonLines([{ type: 'context-options', version }]),
    '0-trace.network': jsonLines(entries.map((snapshot) => ({ type: 'resource-snapshot', snapshot }))),
    ...files,
  });

test("a trace gives its pages' answers, and says how to keep its scripts", async (t) => {
  const entries = [
    { ...entry('/old', { text: 'to the test itself' }), _apiRequest: true },
    entry('/old', { _sha1: 'a.txt' }),
    entry('/new', { _file: 'resources/a.txt' }),
    entry('/app.js', { size: -1, mimeType: 'text/javascript' }),
  ];
  const { ask } = await replaying(t, await traceOf(10, entries, { 'resources/a.txt': 'saved' }));
  for (const path of ['old', 'new']) assert.equal((await ask(`${SITE}/${path}`)).text, 'saved');
  assert.match((await ask(`${SITE}/app.js`)).failure, /live: true/);
});

test('a damaged, huge or foreign archive is refused with the cause', async (t) => {
  const whole = await zipOf({ 'a.har': harOf('Playwright', []) }, { compress: false });
  const withStatedSize = (bytes, size) => {
    const copy = Buffer.from(bytes);
    copy.writeUInt32LE(size, copy.indexOf('PK\x01\x02') + 24);
    return copy;
  };
  const packed = await zipOf({ 'a.har': ' '.repeat(1e6) });
  for (const [bytes, message] of [
    [whole.subarray(0, -30), /damaged or cut off/],
    [Buffer.from(whole.toString('latin1').replace('Play', 'Clay'), 'latin1'), /checksum/],
    [withStatedSize(packed, 2 ** 31), /unpacks to more than the limit of 400 MB/],
    [withStatedSize(packed, 9), /damaged/],
    [await zipOf({ 'a.txt': '' }), /no HAR file and no trace/],
    [await zipOf({ 'a.har': '', 'b.har': '' }), /several HAR files/],
    [await traceOf(11), /version 11.*update pagereel/],
    [await traceOf(6), /version 6/],
    [await traceOf(10, [], { '0-trace.network': '{"secret' }), /line 1 of its 0-trace.network is damaged/],
  ])
    await assert.rejects(HarFile.read(fileWith(t, bytes)), { name: 'UsageError', message });
});

inBrowsers(
  'a storage state reaches a frame from another site, and names what it leaves out',
  async (t, browser) => {
    const tls = await certificateFor('localhost');
    const tells = `<script>parent.postMessage([localStorage.token, ...document.cookie.split('; ').sort()].join(), '*')</script>`;
    const other = await serve(t, { '/': tells }, { host: 'localhost', tls });
    const page = pageOf(
      slidesIf(`document.cookie === 'plain=1'`),
      slidesIf(
        `await new Promise((told) => onmessage = ({ data }) => told(data)) === 'a,anywhere=1,here=1'`,
      ) + `<iframe style="display: none" src="${other.origin}"></iframe>`,
    );
    const { origin } = await serve(t, { '/': page }, { tls });
    const cookie = (name, more) => ({
      name,
      value: '1',
      domain: 'localhost',
      secure: true,
      sameSite: 'None',
      ...more,
    });
    const state = {
      cookies: [
        cookie('plain', { domain: '127.0.0.1', secure: false }),
        cookie('anywhere'),
        cookie('lax', { sameSite: 'Lax' }),
        cookie('here', { partitionKey: 'https://127.0.0.1' }),
        cookie('elsewhere', { partitionKey: 'https://elsewhere.test' }),
        cookie('huge', { value: 'a'.repeat(5000) }),
      ],
      origins: [
        { origin: other.origin, localStorage: [{ name: 'token', value: 'a' }], opfs: [{}], indexedDB: [] },
      ],
      credentials: [{}],
    };
    const storageState = fileWith(t, JSON.stringify(state), 'state.json');
    const options = { input: origin, browser, insecure: true, size: '600x48', duration: 0.2 };
    const { pictures, warnings } = await capture({ ...options, storageState });
    assert.deepEqual(
      warnings.map((message) => /"(.*?)"/.exec(message)?.[1] ?? message),
      ['credentials', 'opfs', 'huge'],
    );
    for (const row of [0, 1]) assertTrack(pictures, row);
  },
);
