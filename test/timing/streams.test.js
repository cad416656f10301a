import assert from 'node:assert/strict';
import { join } from 'node:path';
import { createGzip } from 'node:zlib';
import { capture, inBrowsers } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { assertTrack, checkTracks, pageOf, ROW, WIDTH } from '../support/tracks.js';
import {
  answerOnSockets,
  ASKED_AT,
  countAt,
  counting,
  delaysIn,
  entriesOf,
  overTime,
  PIECE,
  PIECE_BYTES,
  PIECES,
  streaming,
} from './servers.js';

const WHOLE = PIECES * PIECE_BYTES;
const xhr = (setUp) =>
  `const request = new XMLHttpRequest(); request.open('GET', url); ${setUp}; request.send()`;
const inWorker = (
  code,
) => `const worker = new Worker(URL.createObjectURL(new Blob([\`onmessage = async ({ data: url }) => { ${code} }\`])));
  worker.onmessage = ({ data }) => got(data)`;

/** Each reads `url`. A pair has what runs at the load first. `route` is the path that answers, if not `/pieces`. */
const STREAMS = {
  'a fetch': `read((await fetch(url, { method: 'POST', body: crypto.randomUUID() })).body)`,
  'a clone that is piped': `const response = await fetch(url); const text = response.clone().body.pipeThrough(new TextDecoderStream());
    read(text.pipeThrough(new TextEncoderStream()))`,
  'a body that is wrapped and then read whole': `const { body } = await fetch(url);
    const watch = new TransformStream({ transform: (piece, out) => (got(piece.length), out.enqueue(piece)) });
    if ((await new Response(body.pipeThrough(watch)).arrayBuffer()).byteLength !== ${WHOLE}) puck.remove()`,
  'a compressed fetch': { route: '/gzip', code: `read((await fetch(url)).body)` },
  'a fetch that is cut off': {
    route: '/cut',
    code: `read((await fetch(url)).body).then(() => puck.remove(), () => {})`,
  },
  "an XHR's progress": {
    route: '/sized',
    code: xhr(`request.responseType = 'arraybuffer';
      request.addEventListener('progress', ({ loaded, total }) => total === ${WHOLE} && got(loaded - bytes));
      request.onload = () => bytes === request.response.byteLength || puck.remove()`),
  },
  "an XHR's text": xhr(
    `request.onreadystatechange = () => got(new Blob([request.responseText]).size - bytes)`,
  ),
  'an EventSource': `const source = new EventSource(url);
    source.onmessage = ({ data }) => data === 'é' && got(${PIECE_BYTES}); source.onerror = () => source.close()`,
  'a fetch in a worker': {
    before: inWorker(
      `(await fetch(url)).body.pipeTo(new WritableStream({ write: (piece) => postMessage(piece.length) }))`,
    ),
    code: 'worker.postMessage(url)',
  },
  'a socket': {
    before: `const socket = socketTo(path); socket.onmessage = ({ data }) => socket.url.endsWith(path) && got(new Blob([data]).size)`,
    code: 'socket.send(crypto.randomUUID())',
  },
  'a binary socket that closes': {
    route: '/binary-closes',
    before: `const socket = socketTo(path); socket.binaryType = 'arraybuffer';
      socket.onmessage = ({ data }) => socket.readyState === 1 && got(data.byteLength);
      socket.onclose = ({ code, reason }) => (code === 4000 && reason === 'done' && bytes === ${WHOLE}) || puck.remove()`,
    code: `socket.send(new Blob(['go']))`,
  },
  'a socket in a frame of another site': {
    before: `const frame = track.appendChild(Object.assign(document.createElement('iframe'), { src: '//localhost:' + location.port + '/frame#' + path, style: 'display: none' }));
      addEventListener('message', ({ source, data }) => source === frame.contentWindow && got(data))`,
    code: `frame.contentWindow.postMessage(0, '*')`,
  },
};

const ROUTES = {
  '/pieces': streaming(),
  '/sized': streaming({ 'content-length': WHOLE }),
  '/cut': streaming({}, (response) => setTimeout(() => response.destroy(), 20)),
  '/gzip': (_request, response) => {
    response.writeHead(200, { 'content-encoding': 'gzip' }).flushHeaders();
    const gzip = createGzip();
    gzip.pipe(response);
    overTime(
      () => (gzip.write(PIECE), gzip.flush()),
      () => gzip.end(),
    );
  },
  '/frame': `<script>const socket = new WebSocket('ws://' + location.host + location.hash.slice(1));
    onmessage = () => socket.send('go'); socket.onmessage = () => parent.postMessage(${PIECE_BYTES}, '*')</script>`,
};

inBrowsers("streams and sockets play at the server's pace, live and from a HAR file", async (t, browser) => {
  const pages = { '/': '' };
  // A browser opens only six connections to a site, so the streams are spread over several.
  const cors = (route) => (request, response) =>
    route(request, response.setHeader('access-control-allow-origin', '*'));
  const routes = Object.fromEntries(
    Object.entries(ROUTES).map(([path, route]) => [path, route.call ? cors(route) : route]),
  );
  Object.assign(pages, routes);
  const sites = [await serve(t, pages), await serve(t, routes), await serve(t, routes)];
  const heard = answerOnSockets(t, sites[0].server);
  const tracks = Object.entries(STREAMS).map(([name, given], index) => {
    const { route = '/pieces', code = given, before = '' } = given;
    const path = `${route}?${index}`;
    return {
      name,
      path,
      html: counting(code, `const path = '${path}', url = '${sites[index % 3].origin}' + path; ${before}`),
    };
  });
  pages['/'] = pageOf(...tracks.map(({ html }) => html));
  const har = join(folderWith(t), 'site.har');
  const size = { width: WIDTH, height: tracks.length * ROW };
  const options = { input: sites[0].origin, browser, duration: 1.2, ...size };

  const live = await capture({ ...options, saveHar: har });
  const isCutOff = (warning) => /Request failed: .*\/cut/.test(warning);
  assert.deepEqual(
    live.warnings.filter((warning) => !isCutOff(warning)),
    [],
  );
  for (const [row, { name, path }] of tracks.entries())
    await t.test(name, () => {
      const delays = delaysIn(entriesOf(har).find(({ request }) => request.url.endsWith(path)));
      assert.ok(delays.at(-1) > 400, `the server took its time, not ${delays}`);
      const times = delays.map((delay) => ASKED_AT + (delay <= 30 && !/socket/.test(name) ? 0 : delay));
      assertTrack(live.pictures, row, { at: countAt(times), frames: 36 });
    });
  const asked = [
    ...sites.flatMap(({ requests }) => requests.map(({ url }) => url)),
    ...heard.map((line) => line.split(' ')[0]),
  ];
  assert.deepEqual(
    asked.filter((url) => url.includes('?')).sort(),
    tracks.map(({ path }) => path).sort(),
    'each once',
  );

  for (const { server } of sites) server.close().closeAllConnections();
  const replayed = await capture({ ...options, har });
  assert.deepEqual(
    replayed.warnings.filter((warning) => !isCutOff(warning)),
    [],
  );
  assert.deepEqual(
    replayed.pictures.map(({ data }, index) => data.equals(live.pictures[index].data)),
    Array(36).fill(true),
  );
});

inBrowsers('what is read whole or ends at once takes no page time', async (t, browser) => {
  const at = countAt(Array(PIECES).fill(ASKED_AT));
  const track = (code) => ({ html: counting(`const url = '/pieces'; ${code}`), at });
  const tracks = {
    'a body that is looked at and then read whole': track(`const response = await fetch(url + '?1');
      if (response.body) got((await response.arrayBuffer()).byteLength)`),
    'a body in a new response': track(
      `got((await new Response((await fetch(url + '?2')).body).blob()).size)`,
    ),
    'an XHR': track(
      xhr(
        `request.onreadystatechange = () => request.readyState === 4 && got(new Blob([request.responseText]).size)`,
      ),
    ),
    'a short body that is read in pieces': track(`read((await fetch('/short')).body)`),
    'slow answers in a row': track(
      `for (let id = 0; id < ${PIECES}; id++) got((await (await fetch('/user?id=' + id)).blob()).size)`,
    ),
  };
  const routes = {
    '/pieces': streaming(),
    '/short': PIECE.repeat(PIECES),
    '/user': (_request, response) => setTimeout(() => response.end(PIECE), 120),
  };
  await checkTracks(t, browser, tracks, { routes });
});

inBrowsers('--streams instant gives a stream that ends at once', (t, browser) => {
  const track = (code) => ({
    html: counting(`const url = '/pieces'; ${code}`),
    at: countAt(Array(PIECES).fill(ASKED_AT)),
  });
  const tracks = Object.fromEntries(
    ['a fetch', "an XHR's text", 'an EventSource'].map((name) => [name, track(STREAMS[name])]),
  );
  return checkTracks(t, browser, tracks, { routes: ROUTES, streams: 'instant' });
});
