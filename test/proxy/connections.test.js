// The "public" site has an address reserved for documentation. Requests for it go only to a mock company proxy.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect as connectHttp2, constants, createSecureServer } from 'node:http2';
import { connect, createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { test as nodeTest } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect as connectSecure, createServer as createTlsServer } from 'node:tls';
import { parseSettings } from '../../dist/options/schema.js';
import { Replay, resolveInput, startProxy } from '../../dist/proxy/index.js';
import { authorizationFor } from '../../dist/proxy/urls.js';
import { Job } from '../../dist/system/job.js';
import { proxyFor, withEnv } from '../support/proxy.js';
import { certificateFor, serve } from '../support/site.js';

const test = (name, run) => nodeTest(name, { timeout: 20_000 }, run);
const PUBLIC = 'http://203.0.113.5/';
const { private: key, cert } = await certificateFor('localhost');
const ignore = () => {};

/** Starts a proxy, with a `send` that gives the raw request so that a test can abandon it half way. */
async function open(t, input, sharedFor = () => ({})) {
  const job = new Job();
  t.after(() => job.end());
  const shared = sharedFor(job);
  const settings = parseSettings({ insecure: true });
  const { address, site } = await startProxy(await resolveInput(input), settings, job, shared);
  const send = (path, headers, method) =>
    request({
      ...{ host: address.host, port: address.port, path, method, agent: false },
      headers: { host: new URL(input).host, 'proxy-authorization': authorizationFor(address), ...headers },
    }).on('error', ignore);
  const read = async (url, headers, method) => {
    const [answer] = await once(send(url, headers, method).end(), 'response');
    return `${answer.statusCode} ${Buffer.concat(await answer.toArray())}`;
  };
  const ask = (url, ...rest) => read(url, ...rest).catch(() => `failed: ${site.failureOf(url)}`);
  const overHttp2 = async () => {
    const [, socket] = await once(send(new URL(input).host, {}, 'CONNECT').end(), 'connect');
    const secure = connectSecure({ socket, ALPNProtocols: ['h2'], rejectUnauthorized: false });
    return connectHttp2(input, { createConnection: () => secure }).on('error', ignore);
  };
  return { site, send, ask, overHttp2, ...shared };
}

async function listening(t, server, scheme) {
  server.on('connection', (socket) => t.after(() => void socket.destroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => void server.close());
  return `${scheme}://127.0.0.1:${server.address().port}`;
}

const onRequests = (handle) => (socket) =>
  socket.on('error', ignore).on('data', (bytes) => handle(socket, String(bytes).split(' ')[1]));
const serveRaw = (t, handle) => listening(t, createServer({ noDelay: true }, onRequests(handle)), 'http');

function serveHttp2(t, handle) {
  let latest;
  const server = createSecureServer({ key, cert }).on('connection', (socket) => (latest = socket));
  server.on('stream', (stream, headers) => handle(stream.on('error', ignore), headers[':path'], latest));
  return listening(t, server, 'https');
}

test('a connection is of use after an answer with no body, or with bytes to spare', async (t) => {
  const answers = {
    '/head': ['200 OK\r\nTransfer-Encoding: chunked\r\n\r\n', '0\r\n\r\n'],
    '/empty': ['204 None\r\nContent-Length: 2\r\n\r\n', 'ab'],
    '/same': ['304 Same\r\nTransfer-Encoding: chunked\r\n\r\n', ''],
    '/chunks': ['200 OK\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n', 'more'],
    '/spare': ['200 OK\r\nContent-Length: 0\r\n\r\n', 'HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nstale'],
    '/': ['200 OK\nContent-Length: 4\n\nnext', ''],
  };
  const origin = await serveRaw(t, (socket, path) => {
    socket.write(`HTTP/1.1 ${answers[path][0]}`);
    setTimeout(() => socket.write(answers[path][1]), 5);
  });
  const { ask } = await open(t, origin);
  for (const path of Object.keys(answers)) {
    assert.match(await ask(origin + path, {}, path === '/head' ? 'HEAD' : 'GET'), /^[23]0\d /, path);
    await sleep(50);
    assert.equal(await ask(`${origin}/`), '200 next', path);
  }
});

test('an answer of no stated length fails if its connection is reset', async (t) => {
  let far;
  const origin = await serveRaw(t, (socket) => (far = socket).write('HTTP/1.1 200 OK\r\n\r\nhalf'));
  const { send } = await open(t, origin);
  const [answer] = await once(send(`${origin}/`).end(), 'response');
  await once(answer, 'readable');
  far.resetAndDestroy();
  await assert.rejects(answer.toArray());
});

test('a switch of protocols that nobody asked for fails', async (t) => {
  const origin = await serveRaw(t, (socket) =>
    socket.write('HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: other\r\n\r\n'),
  );
  assert.match(await (await open(t, origin)).ask(`${origin}/`), /^failed: the server cut/);
});

test('headers that are cut off over HTTPS are no empty page', async (t) => {
  const cut = onRequests((socket) => socket.end('HTTP/1.1 200 OK\r\nContent-Ty'));
  const origin = await listening(t, createTlsServer({ key, cert }, cut), 'https');
  assert.match(await (await open(t, origin)).ask(`${origin}/`), /^failed: the server cut/);
});

test('a site is not read faster than the browser reads', async (t) => {
  let sent = 0;
  const origin = await serveRaw(t, async (socket) => {
    socket.write('HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n');
    const chunk = `100000\n${'a'.repeat(2 ** 20)}\n`;
    while (++sent < 200 && !socket.destroyed) await new Promise((resolve) => socket.write(chunk, resolve));
  });
  await once((await open(t, origin)).send(`${origin}/`).end(), 'response');
  await sleep(700);
  assert.ok(sent < 100, `${sent} MB`);
});

test('a second browser gets an answer that the first has given up', async (t) => {
  for (const [finish, expected] of [
    [(response) => response.end('late'), /^200 late$/],
    [(response) => response.destroy(), /^failed: the server cut/],
  ]) {
    const { origin, server } = await serve(t, { '/': ignore });
    const first = await open(t, origin, (job) => ({ replay: new Replay(job.stack) }));
    const second = await open(t, origin, () => ({ replay: first.replay }));
    const left = first.send(`${origin}/`).end();
    const [, response] = await once(server, 'request');
    left.destroy();
    while (first.site.openRequests().length > 0) await sleep(5);
    finish(response);
    assert.match(await second.ask(`${origin}/`), expected);
  }
});

test('a video can be sought in after its first request was given up', async (t) => {
  let count = 0;
  const { origin, server } = await serve(t, {
    '/': (_request, response) =>
      response.writeHead(200, { 'content-length': 6 })[count++ ? 'end' : 'write'](count > 1 ? 'abcdef' : 'a'),
  });
  const { send, ask } = await open(t, origin);
  const left = send(`${origin}/`, { 'sec-fetch-dest': 'video', range: 'bytes=0-' }).end();
  await once(server, 'request');
  await sleep(100);
  const next = ask(`${origin}/`, { 'sec-fetch-dest': 'video', range: 'bytes=4-' });
  await sleep(100);
  left.destroy();
  assert.equal(await next, '206 ef');
});

test('a WebSocket gets a tunnel of its own through a company proxy, with the login', async (t) => {
  const proxy = await serve(t, { [PUBLIC]: 'page' });
  const logins = [];
  proxy.server.on('connect', ({ headers }, socket) => {
    logins.push(headers['proxy-authorization']);
    t.after(() => void socket.destroy());
    socket.on('error', ignore).write('HTTP/1.1 200 OK\r\n\r\n');
    socket.once('data', () => {
      socket.write('HTTP/1.1 101 OK\nConnection: upgrade\nUpgrade: websocket\n\n');
      socket.pipe(socket);
    });
  });
  withEnv(t, { http_proxy: proxy.origin.replace('//', '//me:p%40ss@'), no_proxy: '', NO_PROXY: '' });
  const { ask, send } = await open(t, PUBLIC);
  assert.equal(await ask(PUBLIC, { connection: 'keep-alive' }), '200 page');
  const asking = send(PUBLIC, { connection: 'upgrade', upgrade: 'websocket' }).end();
  const [, socket] = await Promise.race([once(asking, 'upgrade'), once(asking, 'response')]);
  assert.deepEqual(logins, [authorizationFor({ username: 'me', password: 'p@ss' })]);
  socket.write('echo\n\n');
  assert.equal(String(await once(socket, 'data')), 'echo\n\n');
});

test('a company proxy whose address is of no use is named, without its password', async (t) => {
  const { host, port } = new URL((await serve(t, {})).origin);
  withEnv(t, { http_proxy: '', no_proxy: '', NO_PROXY: '' });
  for (const address of [`http://me:se#cret@${host}`, `http://${host}/cret@${port}`, `socks5://${host}`]) {
    process.env.http_proxy = address;
    const answer = await (await open(t, PUBLIC)).ask(PUBLIC);
    assert.match(answer, /^failed: .*HTTP_PROXY/);
    assert.doesNotMatch(answer, /cret/);
  }
});

test('an HTTP/2 answer that is cut off fails', async (t) => {
  const cuts = {
    '/error': (stream) => stream.destroy(new Error('failed')),
    '/goaway': (stream) => stream.session.goaway(constants.NGHTTP2_INTERNAL_ERROR),
    '/short': (stream) => stream.destroy(),
    '/session': (stream) => stream.session.destroy(),
    '/socket': (_stream, socket) => socket.destroy(),
  };
  const origin = await serveHttp2(t, (stream, path, socket) => {
    stream.respond(path === '/short' ? { 'content-length': 9 } : {});
    stream.write('half', () => setTimeout(() => cuts[path](stream, socket), 30));
  });
  const { ask } = await open(t, origin);
  const answers = {};
  for (const path of Object.keys(cuts))
    answers[path] = (await ask(origin + path, { 'sec-fetch-dest': 'document' })).slice(0, 6);
  assert.deepEqual(answers, Object.fromEntries(Object.keys(cuts).map((path) => [path, 'failed'])));
});

test('an HTTP/2 answer is whole after hints, with trailers, and from a site that then leaves', async (t) => {
  const origin = await serveHttp2(t, (stream) => {
    stream.additionalHeaders({ ':status': 103, link: '</a>' });
    stream.respond(
      { 'x-a': ['1', '2'], 'content-disposition': 'inline; filename="\xc3\xa9"' },
      { waitForTrailers: true },
    );
    stream.on('wantTrailers', () => stream.sendTrailers({ 'x-b': '1' })).end('a'.repeat(900_000));
    stream.session.close();
  });
  const { ask, overHttp2 } = await open(t, origin);
  assert.equal((await ask(`${origin}/`)).length, 900_004);
  const slow = (await overHttp2()).request({ ':path': '/' });
  await once(slow, 'response');
  await sleep(300);
  assert.equal(Buffer.concat(await slow.toArray()).length, 900_000);
});

test('no request over HTTP/2 stays open, whatever its answer', async (t) => {
  const origin = await serveHttp2(t, (stream, path) => {
    if (path === '/fail') stream.close(constants.NGHTTP2_INTERNAL_ERROR);
    else if (path !== '/never') stream.respond({ ':status': Number(path.slice(1)) }, { endStream: true });
  });
  const { site, overHttp2 } = await open(t, origin);
  const session = await overHttp2();
  for (const method of ['GET', 'HEAD', 'POST']) {
    for (const path of ['/200', '/204', '/304', '/fail', '/never']) {
      const stream = session.request({ ':method': method, ':path': path }).on('error', ignore);
      if (path === '/never') setTimeout(() => stream.close(constants.NGHTTP2_CANCEL), 50);
      await new Promise((resolve) => stream.end().resume().once('close', resolve));
    }
  }
  await sleep(100);
  assert.deepEqual(site.openRequests(), []);
});

test('an HTTP/2 answer that the proxy stops reading is cancelled', async (t) => {
  let onClose;
  const closed = new Promise((resolve) => (onClose = resolve));
  const origin = await serveHttp2(t, (stream) => {
    stream.once('close', onClose).respond({ 'content-type': 'audio/mpeg' });
    stream.write('live');
  });
  // The proxy first tries to store the stream, and requests it again once it turns out to be live.
  await once((await open(t, origin)).send(`${origin}/`, { 'sec-fetch-dest': 'audio' }).end(), 'response');
  await closed;
});

test('uploads and file names pass in either protocol', async (t) => {
  const name = 'inline; filename="\xc3\xa9\xe4\xb8\xad"';
  const echo = (stream) => stream.toArray().then((chunks) => String(Buffer.concat(chunks).length));
  const origins = [
    await serveHttp2(t, async (stream) => {
      const text = await echo(stream);
      stream.respond({ 'content-length': text.length, 'content-disposition': name });
      stream.end(text);
    }),
    await serveRaw(t, (socket) => {
      if (socket.bytesRead > 5e6 && !socket.bytesWritten)
        socket.write(
          `HTTP/1.1 200 OK\r\nContent-Length: 7\r\nContent-Disposition: ${name}\r\n\r\n5000000`,
          'latin1',
        );
    }),
  ];
  for (const origin of origins) {
    const sending = (await open(t, origin)).send(`${origin}/`, {}, 'POST').end(Buffer.alloc(5e6));
    const [answer] = await once(sending, 'response');
    assert.deepEqual(
      [String(await answer.toArray()), answer.headers['content-disposition']],
      ['5000000', name],
    );
  }
});

test('a read that an HTTP/2 site turns away is sent again', async (t) => {
  let count = 0;
  const origin = await serveHttp2(t, (stream) => {
    if (count++ % 2 === 0) return stream.close(constants.NGHTTP2_REFUSED_STREAM);
    stream.respond({ ':status': 204 });
  });
  const { ask } = await open(t, origin);
  for (const method of ['GET', 'HEAD', 'OPTIONS']) assert.equal(await ask(`${origin}/`, {}, method), '204 ');
});

test('the bytes of a header stay as they are in an answer of no stated length', async (t) => {
  const origin = await serveRaw(t, (socket) => socket.end('HTTP/1.1 302 Found\r\nLocation: /café\r\n\r\n'));
  const [{ headers }] = await once((await open(t, origin)).send(`${origin}/`).end(), 'response');
  assert.equal(Buffer.from(headers.location, 'latin1').toString(), '/café');
});

test('the headers of an event stream arrive before its first event', async (t) => {
  const origin = await serveRaw(t, (socket) =>
    socket.write('HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\n\r\n'),
  );
  await once((await open(t, origin)).send(`${origin}/`).end(), 'response');
});

test('a request is refused although the response before it on its connection has not ended', async (t) => {
  const { origin } = await serve(t, { '/first': 'whole' });
  const { address } = (await proxyFor(t, origin, { block: 'tracker.js' })).proxy;
  const headers = `Host: ${new URL(origin).host}\r\nProxy-Authorization: ${authorizationFor(address)}`;
  const get = (path) => `GET ${origin}${path} HTTP/1.1\r\n${headers}\r\n\r\n`;
  const socket = connect(address.port, address.host);
  t.after(() => void socket.destroy());
  socket.write(get('/first') + get('/tracker.js'));
  assert.match(await text(socket), /^HTTP\/1.1 200 [^]*whole[^]*HTTP\/1.1 502 /);
});
