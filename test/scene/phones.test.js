import assert from 'node:assert/strict';
import { inBrowsers } from '../support/capture.js';
import { serve } from '../support/site.js';
import { documentOf, foreign, openPlayer } from './hand.js';

const SLIDES = `<div id="slides" style="display: flex; overflow: auto; width: 260px; scroll-snap-type: x mandatory">${'<p style="flex: 0 0 100%; height: 90px; margin: 0; scroll-snap-align: start"></p>'.repeat(3)}</div>`;
const TOUCHED =
  documentOf(`<button onpointerdown="log(event.pointerType, event.isTrusted)" onclick="log('click')">Menu</button>
  <input placeholder="Name" oninput="log(value)" size="6"><select onchange="log(value)"><option>Apple<option>Pear</select>${SLIDES}
  <p id="pad" style="touch-action: none; height: 40px; width: 260px" ontouchend="log('swiped', event.isTrusted)" onclick="log('wrong')"></p>
  <script>slides.onscrollend = () => slides.scrollLeft % 260 || log('slide', slides.scrollLeft / 260);
  onpointermove = (event) => event.pointerType === 'mouse' && log('hovered')</script>`);

inBrowsers('taps and swipes are real touch input, in any frame', async (t, browser) => {
  const routes = { '/': TOUCHED, '/empty': documentOf('') };
  const { origin } = await serve(t, routes);
  routes['/framed'] = documentOf(
    `<iframe src="${foreign(origin)}" style="border: 0" width="320" height="230"></iframe>`,
  );
  const { play } = await openPlayer(t, { browser, input: origin, touch: true });
  for (const goto of ['/', '/framed']) {
    assert.deepEqual(await play({ goto }, { tap: 'Menu' }, { click: 'Menu' }), [
      'touch true',
      'click',
      'touch true',
      'click',
    ]);
    assert.deepEqual(
      await play({ type: { into: 'Name', text: 'a' } }, { tap: 'css=select' }, { tap: 'Pear' }),
      ['a', 'Pear'],
    );
    const left = { from: { x: 240, y: 70 }, to: { x: 60, y: 70 } };
    assert.deepEqual([...new Set(await play({ swipe: left }, { wait: 1 }))], ['slide 1']);
    assert.deepEqual(await play({ swipe: { from: '#pad', to: { x: 20, y: 150 } } }), ['swiped true']);
  }
  assert.match(
    String(await play({ goto: '/empty' }, { swipe: { from: { x: 300, y: 200 }, to: { x: 300, y: 100 } } })),
    /swipe moved nothing/,
  );
});

const WHO = `JSON.stringify([navigator.userAgent, navigator.language, (1234.5).toLocaleString(), new Intl.DateTimeFormat(undefined, { month: 'long' }).format(0), await (await fetch(location.origin + '/who')).text()])`;

inBrowsers('the server, the page, its frames and its workers see the same visitor', async (t, browser) => {
  const routes = {
    '/who': ({ headers }, response) =>
      response.end(`${headers['user-agent']} ${headers['accept-language'].split(',')[0]}`),
    '/worker.js': `(async () => postMessage(${WHO}))()`,
    '/service.js': `onmessage = async ({ source }) => source.postMessage(${WHO})`,
    '/frame': documentOf(
      `<script type="module">log(${WHO}); log(matchMedia('(prefers-reduced-motion)').matches)</script>`,
    ),
  };
  const { origin } = await serve(t, routes);
  routes['/'] = `${routes['/frame']}<iframe src="${foreign(origin)}/frame"></iframe><script>
    new Worker('worker.js').onmessage = navigator.serviceWorker.onmessage = ({ data }) => log(data);
    navigator.serviceWorker.register('service.js').then(() => navigator.serviceWorker.ready).then(({ active }) => active.postMessage(0))</script>`;
  const visitor = { userAgent: 'Example/1', locale: 'de_DE.UTF-8', reducedMotion: true, timezone: 'UTC' };
  const { play } = await openPlayer(t, { browser, input: origin, ...visitor });
  const who = JSON.stringify(['Example/1', 'de-DE', '1.234,5', 'Januar', 'Example/1 de-DE']);
  assert.deepEqual((await play({ wait: 1 })).sort(), [...Array(4).fill(who), 'true', 'true']);
});

inBrowsers(
  'a device sets size, scale, touch and user agent, and lays out as a phone does',
  async (t, browser) => {
    const { origin } = await serve(t, {
      '/': documentOf(`<script>log(innerWidth, innerHeight, screen.width, devicePixelRatio.toFixed(1), /Android.*Mobile/.test(navigator.userAgent),
      'ontouchstart' in window, matchMedia('(pointer: coarse) and (hover: none)').matches)</script>`),
      '/wide': documentOf(
        `<button style="position: absolute; right: 0; top: 300px" onclick="log(innerWidth)">Far</button>`,
      ).replace(/<meta name.*?>/, ''),
    });
    const { play, frames } = await openPlayer(t, {
      browser,
      input: origin,
      device: 'pixel-7',
      size: undefined,
      fps: 2,
    });
    assert.deepEqual(await play(), ['412 915 412 2.6 true true true']);
    const wide = await play({ goto: '/wide' }, { tap: 'Far' });
    assert.match(String(wide), browser === 'chrome' ? /^98[01]$/ : /^412,.*Firefox cannot emulate/);
    const [{ width, height }] = await frames();
    assert.deepEqual([width, height], [1082, 2402]);
  },
);
