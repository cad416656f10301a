import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseSettings } from '../../dist/options/schema.js';
import { inBrowsers } from '../support/capture.js';
import { answer, slowly } from '../support/site.js';
import { checkTracks, script, since, svgWith } from '../support/tracks.js';

const after = (ms) => (code, start) => ({
  html: script(`setTimeout(async () => { ${code} }, ${ms})`),
  at: since(start),
});
// The files come later, when Chrome has connections for them.
const [at100, at700] = [after(100), after(700)];

inBrowsers('--latency gives requests page time', async (t, browser) => {
  const routes = {
    '/text': 'text',
    '/api/text': slowly(150, 'text', 'text/plain'),
    '/moved': answer('', { location: '/text?moved' }, 302),
    '/plain.js': '',
    '/late/plain.js': '',
    '/late/still.svg': svgWith('', 'x="90"'),
    '/late/font': 'not a font',
    '/late/frame': '<p>',
    '/empty.wasm': Buffer.from([0, 97, 115, 109, 1, 0, 0, 0]),
    '/worker.js': `setTimeout(() => fetch('/text?worker').then(() => postMessage(0)), 100)`,
  };
  const tracks = {
    'a fetch': at100(`await fetch('/text'); slide()`, 400),
    'a fetch while the page loads': {
      html: script(`fetch('/text?first').then(() => slide())`),
      at: since(300),
    },
    'two in a row': at100(`await fetch('/text?1'); await fetch('/text?2'); slide()`, 700),
    'one address twice': at100(
      `fetch('/text?twice'); setTimeout(() => fetch('/text?twice').then(() => slide()), 100)`,
      500,
    ),
    'a redirect': at100(`await fetch('/moved'); slide()`, 400),
    'an XHR by its address': at100(
      `const request = new XMLHttpRequest(); request.open('GET', '/api/text'); request.onload = () => slide(); request.send()`,
      600,
    ),
    'an XHR that times out': at100(
      `const request = new XMLHttpRequest(); request.open('GET', '/text?3'); request.timeout = 100; request.ontimeout = () => slide(); request.send()`,
      200,
    ),
    'a fetch that is aborted': at100(
      `fetch('/text?4', { signal: AbortSignal.timeout(100) }).catch(() => slide())`,
      200,
    ),
    'a fetch in a worker': {
      html: script(`new Worker('/worker.js').onmessage = () => slide()`),
      at: since(400),
    },
    WebAssembly: at100(`await WebAssembly.instantiateStreaming(fetch('/empty.wasm')); slide()`, 400),
    'a script that no rule names': {
      html: script(`setTimeout(() => import('/plain.js').then(() => slide()), 1000)`),
      at: since(1000),
    },
    'an import': at700(`await import('/late/plain.js'); slide()`, 900),
    'a font': at700(`new FontFace('f', 'url(/late/font)').load().catch(() => slide())`, 900),
    'a frame': at700(
      `track.append(Object.assign(document.createElement('iframe'), { src: '/late/frame', hidden: true, style: 'display: none', onload: () => slide() }))`,
      900,
    ),
    'an image in the markup': {
      html: '<img src="/late/still.svg" alt="">',
      at: (ms) => (ms < 199 ? undefined : 90),
    },
    "the page's load, which waits for that image": {
      html: script(`addEventListener('load', () => slide())`),
      at: since(200),
    },
    'more than a browser has connections for, in order': at100(
      `const order = []; await Promise.all(Array.from({ length: 20 }, (_, n) => fetch('/text?many' + (n % 15)).then(() => order.push(n))));
      if (order.every((n, index) => n === index)) slide()`,
      400,
    ),
    'a synchronous XHR, which can take none': {
      html: script(
        `setTimeout(() => { const request = new XMLHttpRequest(); request.open('GET', '/text?5', false); request.send(); slide() }, 900)`,
      ),
      at: since(900),
    },
  };
  const latency = ['/api/**=0.5', '300ms', '/late/*=200ms', '/nowhere=1s'];
  const warnings = await checkTracks(t, browser, tracks, { routes, latency, expectedWarnings: /nowhere/ });
  assert.match(warnings.join(), /--latency "\/nowhere" matched no request/);
});

test('--latency says how to write it', () => {
  const rules = parseSettings({ latency: ['0.3', '/a?b=1=real'] }).latency;
  assert.deepEqual(rules, [
    { glob: undefined, ms: 300 },
    { glob: '/a?b=1', ms: 'real' },
  ]);
  assert.throws(() => parseSettings({ latency: 300 }), /--latency must have a unit, as in 300ms/);
  for (const latency of ['/api/**', 'slow', '/api=', '=1s', '-1s'])
    assert.throws(() => parseSettings({ latency }), /--latency must be like 300ms/);
});
