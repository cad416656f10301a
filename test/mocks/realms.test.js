import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BROWSERS, capture, inBrowsers } from '../support/capture.js';
import { answer, serve, slowly } from '../support/site.js';
import {
  checkTracks,
  inSteps,
  PACE,
  pageOf,
  puckIn,
  ROW,
  script,
  since,
  svgWith,
  WIDTH,
} from '../support/tracks.js';

const SIZE = 'width="600" height="16" scrolling="no"';
const MOVING = pageOf(script('each(show)'));
const STYLED = pageOf('<b style="animation: slide 1.5s linear"></b>');
const quoted = (html) => html.replaceAll('&', '&amp;').replaceAll('"', '&quot;');
const literal = (text) => JSON.stringify(text).replaceAll('</', '<\\/');
const addLater = (html) => ({
  html: script(`setTimeout(() => track.innerHTML = ${literal(html)}, 300)`),
  at: since(300),
});

inBrowsers('frames follow page time', async (t, browser) => {
  const other = (
    await serve(
      t,
      { '/': MOVING, '/styled': STYLED, '/slow': slowly(300, MOVING, 'text/html') },
      { host: 'localhost' },
    )
  ).origin;
  const routes = {
    '/moving': MOVING,
    '/slow.js': slowly(300, '', 'text/javascript'),
    '/nest': pageOf(`<iframe ${SIZE} src="${other}/styled"></iframe>`),
    '/leaves': pageOf(script(`setTimeout(() => location = '${other}/slow', 300)`)),
    '/ticks': `<script>let ms = 0; setInterval(() => parent.postMessage({ ms: ms += 100 }, '*'), 100)</script>`,
    '/smil.svg': svgWith('<animate attributeName="x" to="540" dur="1.5s"/>'),
  };
  const tracks = {
    'same origin': `<iframe ${SIZE} src="/moving"></iframe>`,
    'another site': `<iframe ${SIZE} src="${other}/"></iframe>`,
    sandboxed: `<iframe ${SIZE} sandbox="allow-scripts" src="/moving"></iframe>`,
    srcdoc: `<iframe ${SIZE} srcdoc="${quoted(MOVING)}"></iframe>`,
    'a sandboxed srcdoc': `<iframe ${SIZE} sandbox="allow-scripts" srcdoc="${quoted(STYLED)}"></iframe>`,
    'a data URL': `<iframe ${SIZE} src="data:text/html,${encodeURIComponent(MOVING)}"></iframe>`,
    'a blob URL': script(
      `puck.src = URL.createObjectURL(new Blob([${literal(MOVING)}], { type: 'text/html' }))`,
      `<iframe ${SIZE}></iframe>`,
    ),
    'written into': script(
      `puck.contentDocument.write(${literal(MOVING)}); puck.contentDocument.close()`,
      `<iframe ${SIZE}></iframe>`,
    ),
    nested: `<iframe ${SIZE} src="/nest"></iframe>`,
    'added late': addLater(`<iframe ${SIZE} src="/moving"></iframe>`),
    'added late from a slow site': addLater(`<iframe ${SIZE} src="${other}/slow"></iframe>`),
    'a srcdoc added late': addLater(`<iframe ${SIZE} srcdoc="${quoted(STYLED)}"></iframe>`),
    'one that navigates': { html: `<iframe ${SIZE} src="/leaves"></iframe>`, at: since(300) },
    removed: script(
      `each(show); setTimeout(() => track.querySelector('iframe').remove(), 300)`,
      `<b></b><iframe hidden style="display: none" src="${other}/"></iframe>`,
    ),
    'its messages arrive in the same tick': {
      html: script(
        `addEventListener('message', ({ data }) => show(data.ms))`,
        '<b></b><iframe style="display: none" sandbox="allow-scripts" src="/ticks"></iframe>',
      ),
      at: inSteps(100),
    },
    object: '<object data="/smil.svg" width="600" height="16"></object>',
    'an object in which the parser pauses':
      '<object data="/smil.svg?2" width="600" height="16"><script>document.body.offsetWidth</script><script src="/slow.js"></script></object>',
    'an object that is added late': addLater('<object data="/smil.svg?3" width="600" height="16"></object>'),
    'one for a plug-in holds nothing up': script(
      `each(show); setTimeout(() => track.append(''), 300)`,
      '<b></b><embed type="application/x-shockwave-flash" src="/slow.js">',
    ),
    embed: '<embed src="/smil.svg" width="600" height="16">',
  };
  await checkTracks(t, browser, tracks, { routes });
});

const TICKS = 'let ms = 0; setInterval(() => postMessage(ms += 100), 100)';
const listenTo = (worker) => ({
  html: script(`(${worker}).onmessage = ({ data }) => show(data)`),
  at: inSteps(100),
});
const blobOf = (code) => `URL.createObjectURL(new Blob([${literal(code)}]))`;

inBrowsers('workers follow page time', (t, browser) => {
  const routes = {
    '/in/classic.js': `importScripts('ticks.js'); if (location.search !== '?a=1') close()`,
    '/in/module.js': `import './ticks.js'`,
    '/in/ticks.js': TICKS,
    '/outer.js': `new Worker(${blobOf(TICKS)}).onmessage = ({ data }) => postMessage(data)`,
    '/echo.js': 'onmessage = () => { for (let n = 0; n < 3e6; n++); postMessage(performance.now()) }',
    '/draws.js': `onmessage = ({ data: canvas }) => { const pen = canvas.getContext('2d'); requestAnimationFrame(function draw(time) {
      pen.clearRect(0, 0, 600, 16); pen.fillRect(Math.round(time * ${PACE}), 0, 12, 16); requestAnimationFrame(draw) }) }`,
    '/broken.js': answer('}{', { 'content-type': 'text/javascript' }),
  };
  const tracks = {
    classic: listenTo(`new Worker('/in/classic.js?a=1')`),
    module: listenTo(`new Worker('/in/module.js', { type: 'module' })`),
    blob: listenTo(`((url) => [new Worker(url), URL.revokeObjectURL(url)][0])(${blobOf(TICKS)})`),
    'a module from a blob': listenTo(`new Worker(${blobOf(TICKS)}, { type: 'module' })`),
    'a data URL': listenTo(`new Worker('data:text/javascript,${encodeURIComponent(TICKS)}')`),
    nested: listenTo(`new Worker('/outer.js')`),
    'a reply within the tick': script(
      `const worker = new Worker('/echo.js'); worker.onmessage = ({ data }) => show(data); each(() => worker.postMessage(0))`,
    ),
    'started late': {
      html: script(
        `setTimeout(() => { const worker = new Worker('/echo.js'); worker.onmessage = ({ data }) => show(data); each(() => worker.postMessage(0)) }, 300)`,
      ),
      at: since(300),
    },
    OffscreenCanvas: script(
      `const canvas = puck.transferControlToOffscreen(); new Worker('/draws.js').postMessage(canvas, [canvas])`,
      '<canvas width="600" height="16"></canvas>',
    ),
    'ended, missing and broken ones hold nothing up': script(`each(show);
      const worker = new Worker('/echo.js'); setTimeout(() => worker.terminate(), 200); new Worker(${blobOf('setTimeout(close, 100)')});
      new Worker('/missing.js'); new Worker('/broken.js')`),
  };
  return checkTracks(t, browser, tracks, {
    routes,
    expectedWarnings: /missing\.js|SyntaxError|importScripts|NetworkError/,
  });
});

// Under WebDriver, Firefox by itself hangs in about one of a hundred such starts.
test('workers that start hundreds of others never hang in Firefox', async (t) => {
  if (!BROWSERS.includes('firefox')) return t.skip('BROWSERS leaves Firefox out');
  const [parents, children] = [4, 75];
  const { origin } = await serve(t, {
    '/': pageOf(
      script(`let started = 0;
        for (let n = 0; n < ${parents}; n++) new Worker('/parent.js').onmessage = () => show(++started)`),
    ),
    '/parent.js': `const url = ${blobOf('postMessage(0)')};
      (function start(left) { const child = new Worker(url);
        child.onmessage = () => { child.terminate(); postMessage(0); if (left > 1) setTimeout(start, 10, left - 1) } })(${children})`,
  });
  const size = { width: WIDTH, height: ROW };
  const { pictures, warnings } = await capture({ input: origin, browser: 'firefox', duration: 1.2, ...size });
  assert.deepEqual(warnings, []);
  assert.equal(puckIn(pictures.at(-1)), PACE * parents * children);
});
