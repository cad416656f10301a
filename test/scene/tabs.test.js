import assert from 'node:assert/strict';
import { inBrowsers } from '../support/capture.js';
import { answer, serve, slowly } from '../support/site.js';
import { documentOf, foreign, openPlayer } from './hand.js';

const coloured = (colour, html) => documentOf(`<style>html { background: ${colour} }</style>${html}`);
const CONSENT = coloured(
  'blue',
  `<button onclick="opener.top.postMessage({ logged: [innerWidth, innerHeight, new Date().getFullYear()].join() }, '*'); window.close()">Allow</button>`,
);
const coloursOf = (pictures) =>
  pictures
    .map((picture) => String(picture.at(310, 230).slice(0, 3)))
    .filter((each, n, all) => each !== all[n - 1]);
const [RED, BLUE, LIME] = ['255,0,0', '0,0,255', '0,255,0'];

inBrowsers('the video follows each kind of pop-up, and comes back when it closes', async (t, browser) => {
  const routes = {
    '/consent': CONSENT,
    '/slow': slowly(700, CONSENT, 'text/html'),
    '/moved': answer('', { location: '/consent' }, 302),
  };
  const { origin } = await serve(t, routes);
  const openers = {
    Plain: `window.open('/consent')`,
    Sized: `window.open('${foreign(origin)}/slow', 'login', 'popup,width=500,height=600')`,
    Blank: `window.open().location = '/moved'`,
    Written: `fetch('/consent').then((answer) => answer.text()).then((html) => { const { document } = window.open(); document.write(html); document.close() })`,
    Later: `fetch('/consent').then(() => window.open('/consent'))`,
  };
  routes['/frame'] = documentOf(`<button onclick="window.open('/consent')">Framed</button>`);
  routes['/'] = coloured(
    'red',
    `${Object.entries(openers)
      .map(([name, code]) => `<button onclick="${code}">${name}</button>`)
      .join('')}
    <a href="/consent" target="_blank" rel="opener">Link</a><form action="/consent" target="other"><button>Form</button></form>
    <iframe src="${foreign(origin)}/frame" height="60"></iframe>`,
  );
  const { play, frames } = await openPlayer(t, { browser, input: origin, date: '2001-06-01' });
  const names = [...Object.keys(openers), 'Link', 'Form', 'Framed'];
  for (const name of names)
    assert.deepEqual([name, ...(await play({ click: name }, { click: 'Allow' }))], [name, '320,240,2001']);
  assert.deepEqual(coloursOf(await frames()), [RED, ...names.flatMap(() => [BLUE, RED])]);
});

inBrowsers('a new tab is under the clock, and the timers of its opener go on', async (t, browser) => {
  const { origin } = await serve(t, {
    '/': coloured(
      'red',
      `<a href="/docs" target="_blank">Docs</a><script>setTimeout(() => new BroadcastChannel('a').postMessage(0), 2000)</script>`,
    ),
    '/docs': coloured(
      'blue',
      `<style>@keyframes dark { to { background: black } }</style><div style="width: 40px; height: 40px; animation: 1s step-end forwards dark"></div>
      <script>new BroadcastChannel('a').onmessage = () => (document.documentElement.style.background = 'lime')</script>`,
    ),
  });
  const { play, frames } = await openPlayer(t, { browser, input: origin, fps: 10 });
  assert.deepEqual(await play({ click: 'Docs' }, { wait: 1.5 }), []);
  const pictures = await frames();
  const first = (x, colour) =>
    pictures.findIndex((picture) => String(picture.at(x, 20).slice(0, 3)) === colour);
  assert.deepEqual([first(300, BLUE), first(20, '0,0,0'), first(300, LIME)], [6, 16, 20]);
});

inBrowsers(
  'a tab that the page opens by itself is blocked, and a download opens none',
  async (t, browser) => {
    const { origin } = await serve(t, {
      '/': coloured(
        'red',
        `<a href="/ad" target="_blank" id="ad">Ad</a> <a href="/file" target="_blank">File</a>
      <script>setTimeout(() => (log(window.open('/ad')), ad.click()), 100)</script>`,
      ),
      '/ad': coloured('blue', ''),
      '/file': answer('data', {
        'content-disposition': 'attachment; filename=a.bin',
        'content-type': 'application/zip',
      }),
    });
    const { play, frames } = await openPlayer(t, { browser, input: origin });
    assert.deepEqual(await play({ wait: 0.4 }), [
      '',
      'The page tried to open a pop-up window, which was blocked.',
    ]);
    await play({ click: 'File' });
    assert.deepEqual(coloursOf(await frames()), [RED]);
  },
);
