import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { WebSocketServer } from 'ws';
import { BROWSERS, capture, inBrowsers, pagereel } from '../support/capture.js';
import { freePort } from '../support/ports.js';
import { answer, certificateFor, folderWith, serve } from '../support/site.js';
import { assertTrack, checkTracks, fixed, pageOf, script, since, WIDTH } from '../support/tracks.js';

const MOVING = pageOf(script('each(show)'));
const frame = (path) => `<iframe src="${path}" width="${WIDTH}" height="16"></iframe>`;
/** A track whose puck moves to 36 px if the expression is true. */
const holds = (expression) => ({
  html: script(`(async () => (${expression}) && show(100))()`),
  at: fixed(36),
});
const saysCafe = (encoded) => pageOf(script(`if ('${encoded}' === 'caf\\u00e9') each(show)`));

inBrowsers('every kind of document gets the clock', (t, browser) => {
  const nonce = MOVING.replace('<script>', '<script nonce="abc">');
  const routes = {
    '/gzip': answer(gzipSync(MOVING), { 'content-encoding': 'gzip' }),
    '/deflate': answer(deflateSync(MOVING), { 'content-encoding': 'deflate' }),
    '/brotli': answer(brotliCompressSync(MOVING), { 'content-encoding': 'br' }),
    '/latin-1': answer(Buffer.from(saysCafe('café').replace('utf-8', 'iso-8859-1'), 'latin1')),
    '/utf-16': answer(Buffer.from(`\ufeff${saysCafe('café')}`, 'utf16le')),
    '/quirks-mode': pageOf(script('if (document.compatMode === "BackCompat") each(show)')).replace(
      '<!doctype html>',
      '',
    ),
    '/standards-mode': `<!-- <head> -->${pageOf(script('if (document.compatMode === "CSS1Compat") each(show)'))}`,
    '/strict-policy': answer(nonce, { 'content-security-policy': "script-src 'nonce-abc' 'strict-dynamic'" }),
    '/meta-policy': MOVING.replace(
      '<style>',
      `<meta http-equiv="Content-Security-Policy" content="default-src 'unsafe-inline'">$&`,
    ),
    '/meta-nonce': `<meta http-equiv="Content-Security-Policy" content="script-src 'nonce-abc'">${pageOf(
      script(`if (document.currentScript.getAttribute('nonce') === 'abc') each(show)`).replace(
        '<script',
        '$& nonce="abc"',
      ),
    )}`,
    '/redirect': answer('', { location: '/gzip' }, 302),
  };
  const tracks = Object.fromEntries(Object.keys(routes).map((path) => [path.slice(1), frame(path)]));
  return checkTracks(t, browser, tracks, { routes });
});

inBrowsers('the site and its options work through the proxy', async (t, browser) => {
  const echo = async (request, response) =>
    response
      .setHeader('access-control-allow-origin', '*')
      .end(JSON.stringify({ ...request.headers, body: await text(request) }));
  const other = await serve(t, { '/echo': echo });
  new WebSocketServer({ server: other.server }).on('connection', (socket) =>
    socket.on('message', (data) => socket.send(`${data}!`)),
  );
  const folder = folderWith(t, {
    'mine.js': 'window.swapped = true',
    'early.js': 'window.injected = true',
    'late.css': '.styled { translate: 36px }',
  });
  const pin = `sha256-${createHash('sha256').update('original').digest('base64')}`;
  const ask = (url, init = '{}') => `(await (await fetch('${url}', ${init})).json())`;
  const tracks = {
    'a POST body': holds(`${ask('/echo', '{ method: "POST", body: "héllo" }')}.body === 'héllo'`),
    'a byte range': holds(`${ask('/echo', '{ headers: { range: "bytes=1-2" } }')}.range === 'bytes=1-2'`),
    'a header and a cookie': holds(`${ask('/echo')}['x-key'] === 'k' && document.cookie === 'session=s'`),
    'no credentials for another origin': holds(
      `!/x-key|session/.test(JSON.stringify(${ask(`${other.origin}/echo`, '{ mode: "cors" }')}))`,
    ),
    'a pinned swap': {
      ...holds('swapped'),
      html: `${script('onload = () => swapped && show(100)')}<script src="/theirs.js" integrity="${pin}"></script>`,
    },
    'a blocked request': holds(`await fetch('/tracker.js').then(() => false, () => true)`),
    'an injected script': holds('injected'),
    'an injected style': { html: '<b class="styled"></b>', at: fixed(36) },
    'on-frame': script('window.drawAt = (seconds) => show(seconds * 1000)'),
    'the colour scheme': holds('matchMedia("(prefers-color-scheme: dark)").matches'),
    'a WebSocket': {
      html: script(`const socket = new WebSocket('${other.origin.replace('http', 'ws')}');
        socket.onopen = () => socket.send('hi'); socket.onmessage = ({ data }) => { if (data === 'hi!') { show(100); puck.id = 'heard' } }`),
      at: fixed(36),
    },
    Popcorn: {
      html: `<script src="https://cdn.invalid/popcorn.js"></script>${script(`const player = Popcorn.smart('#a', 'https://video.invalid/');
        player.on('canplay', () => setTimeout(() => player.play(), 200)); player.cue(0.5, () => player.pause());
        each(() => show(player.currentTime() * 1000))`).replace(
        'track.firstElementChild',
        'track.querySelector("b")',
      )}`,
      at: (ms) => since(200)(Math.min(ms, 700)),
    },
  };
  const { 'a WebSocket': socket, ...timed } = tracks;
  const warnings = await checkTracks(t, browser, timed, {
    routes: { '/echo': echo, '/theirs.js': 'original', '/tracker.js': '' },
    header: 'X-Key: k',
    cookie: 'session=s',
    swap: [
      `**/theirs.js=${join(folder, 'mine.js')}`,
      '**/popcorn.js=mock:popcorn',
      '**/unused.js=mock:popcorn',
    ],
    block: 'tracker.js',
    inject: [join(folder, 'early.js'), join(folder, 'late.css')],
    onFrame: 'drawAt(time)',
    colorScheme: 'dark',
    expectedWarnings: /unused\.js.*matched no request/,
  });
  assert.equal(warnings.length, 1);
  await checkTracks(
    t,
    browser,
    { 'a WebSocket': socket },
    { waitFor: '#heard', expectedWarnings: /WebSocket/ },
  );
});

inBrowsers('an HTTPS page keeps its origin, and its certificate is checked', async (t, browser) => {
  const page = pageOf(
    script(
      'if (isSecureContext && location.href.endsWith("/page?a=1#b") && origin.startsWith("https://localhost:")) each(show)',
    ),
  );
  const { origin } = await serve(
    t,
    { '/page': page },
    { host: 'localhost', tls: await certificateFor('localhost') },
  );
  const options = { input: `${origin}/page?a=1#b`, browser, size: `${WIDTH}x16`, duration: 0.2 };
  await assert.rejects(capture(options), /certificate is not trusted.*--insecure/);
  assertTrack((await capture({ ...options, insecure: true })).pictures, 0);
});

test('HTTPS_PROXY and HTTP_PROXY are used, except for this machine', async (t) => {
  // These host names do not exist. Only the mock company proxy is asked for them.
  const tls = await certificateFor('site.test');
  const folder = folderWith(t, { 'authority.pem': tls.cert });
  const direct = await serve(t, { '/b.js': '' });
  const page = `<script src="${direct.origin}/b.js"></script><script>location = 'http://plain.test/'</script>`;
  const site = await serve(t, { '/': page }, { host: 'site.test', tls });
  const proxy = await serve(t, { 'http://plain.test/': '<p>Text' });
  const tunnels = [];
  proxy.server.on('connect', ({ url }, socket) => {
    tunnels.push(url);
    const far = connect(site.server.address().port, '127.0.0.1', () =>
      socket.write('HTTP/1.1 200 OK\r\n\r\n'),
    );
    for (const [from, to] of [
      [far, socket],
      [socket, far],
    ])
      from.on('error', () => to.destroy()).pipe(to);
  });
  const proxies = { https_proxy: proxy.origin, http_proxy: proxy.origin, no_proxy: '', NO_PROXY: '' };
  const env = { ...proxies, NODE_EXTRA_CA_CERTS: join(folder, 'authority.pem') };
  const args = [site.origin, 'out.mp4', '-b', BROWSERS[0], '--size', '64x64', '-d', 0.1, '--strict'];
  const { code, stderr } = await pagereel([...args, '--allow-local-network'], { cwd: folder, env });
  assert.equal(code, 0, stderr);
  assert.deepEqual(new Set(tunnels), new Set([new URL(site.origin).host]));
  assert.deepEqual(
    proxy.requests.map(({ url }) => url).filter((url) => !url.endsWith('.ico')),
    ['http://plain.test/'],
  );
  assert.equal(direct.requests.length, 1);
});

inBrowsers('a frame that fails or is blocked does not hold the page up', async (t, browser) => {
  const dead = `http://127.0.0.1:${await freePort()}/`;
  const { origin } = await serve(t, {
    '/': `<iframe src="${dead}"></iframe><iframe src="/advert"></iframe><script>onload = () => (document.bgColor = 'lime')</script>`,
  });
  const { pictures, warnings } = await capture({
    input: origin,
    browser,
    block: 'advert',
    size: '700x200',
    duration: 0.1,
  });
  assert.deepEqual(pictures[0].at(690, 190), [0, 255, 0, 255]);
  assert.match(warnings.join('\n'), /^Request failed: .*refused.*$/);
});
