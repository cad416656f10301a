import assert from 'node:assert/strict';
import { WebSocketServer } from 'ws';
import { capture, inBrowsers } from '../support/capture.js';
import { serve, slowly } from '../support/site.js';
import { assertTrack, checkTracks, fixed, pageOf, script, svgWith } from '../support/tracks.js';

/** The last private-use character, which no font has. */
const ICON = '\u{10fffd}';

inBrowsers('a correct recording gets no warning', async (t, browser) => {
  const code = `each(show);
    const probe = document.createElement('canvas'); probe.getContext('webgl2') ?? probe.getContext('webgl');
    navigator.gpu?.requestAdapter();
    const socket = new WebSocket(location.origin.replace('http', 'ws') + '/_next/webpack-hmr');
    setInterval(() => socket.send('ping'), 50)`;
  const { origin, server } = await serve(t, {
    '/': pageOf(
      script(code),
      '<link rel="prefetch" href="/next">',
      `<p style="visibility: hidden">${ICON}</p>`,
      '<p>Zero\u200bwidth, soft\u00adhyphen, é ü ß €</p>',
    ),
  });
  new WebSocketServer({ server }).on('connection', (socket) =>
    socket.on('message', () => socket.send('{"action":"sync"}')),
  );
  const { pictures, warnings } = await capture({ input: origin, browser, size: '600x64', duration: 0.3 });
  assertTrack(pictures, 0, { frames: 9 });
  assert.deepEqual(warnings, []);
});

inBrowsers(
  'text that no font can draw is named, and so is a canvas that wants WebGPU',
  async (t, browser) => {
    const html = `<meta charset="utf-8"><p>${ICON}</p><div></div>
    <script>setTimeout(() => document.querySelector('div').attachShadow({ mode: 'closed' }).append('\u{12000}\u{1e900}\u{11f00}'), 50)</script>
    <canvas></canvas><script type="module">
    const adapter = await navigator.gpu?.requestAdapter();
    if (adapter) document.querySelector('canvas').getContext('webgpu')</script>`;
    const { origin } = await serve(t, { '/': html });
    const warnings = (
      await capture({ input: origin, browser, size: '200x200', duration: 0.2 })
    ).warnings.join('\n');
    assert.match(warnings, /An icon shows as boxes/);
    assert.match(warnings, /(Cuneiform|Adlam|Kawi) text shows as boxes.*fonts-noto/);
    assert.match(warnings, /WebGPU/);
  },
);

inBrowsers('a long exchange with a worker takes no page time', (t, browser) => {
  const code = `const worker = new Worker('/echo.js');
    worker.onmessage = ({ data }) => data < 300 ? worker.postMessage(data + 1) : slide(); worker.postMessage(0)`;
  const routes = { '/echo.js': 'onmessage = ({ data }) => postMessage(data)' };
  return checkTracks(t, browser, { '300 messages': script(code) }, { routes, timeout: 120 });
});

inBrowsers('an exchange with a worker that never ends is named', async (t, browser) => {
  const code = `each(show); const worker = new Worker('/echo.js');
    worker.onmessage = () => performance.now() < 40 && worker.postMessage(0); setTimeout(worker.onmessage, 10)`;
  const warnings = await checkTracks(
    t,
    browser,
    { echo: script(code) },
    {
      routes: { '/echo.js': 'onmessage = () => postMessage(0)' },
      expectedWarnings: /each message with another without end/,
      timeout: 12,
    },
  );
  assert.equal(warnings.length, 1);
});

inBrowsers('a load gets all of --timeout', (t, browser) => {
  const late = (body, type) => slowly(7000, body, type);
  const routes = {
    '/app.js': late('window.start()', 'text/javascript'),
    '/late.css': late('.late { left: 90px }', 'text/css'),
    '/late.svg': late(svgWith('', 'x="90"'), 'image/svg+xml'),
    '/data': late('', 'text/plain'),
  };
  const tracks = {
    'an entry module': `${script('window.start = slide')}<script type="module" src="/app.js"></script>`,
    'a style sheet': {
      html: script(
        `document.head.append(Object.assign(document.createElement('link'), { rel: 'stylesheet', href: '/late.css' }))`,
        '<b class="late"></b>',
      ),
      at: fixed(90),
    },
    'an image': { html: '<img src="/late.svg">', at: fixed(90) },
    'a request': script(`fetch('/data').then(() => slide())`),
  };
  return checkTracks(t, browser, tracks, { routes, timeout: 18 });
});
