import assert from 'node:assert/strict';
import { join } from 'node:path';
import { capture, inBrowsers } from '../support/capture.js';
import { answer, certificateFor, folderWith, serve, slowly } from '../support/site.js';
import { assertTrack, checkTracks, inSteps, pageOf, puckClip, script, since } from '../support/tracks.js';

const SIZE = 'width="600" height="16" scrolling="no"';
const CLAIM = 'oninstall = () => skipWaiting(); onactivate = (event) => event.waitUntil(clients.claim());';
const controlled = (
  options = '',
) => `window.controlled ??= navigator.serviceWorker.register('/worker.js', { ${options} })
  .then(() => navigator.serviceWorker.controller ?? new Promise((resolve) => navigator.serviceWorker.oncontrollerchange = resolve))`;
const once = (code, html, options) => script(`(${controlled(options)}).then(async () => { ${code} })`, html);
const slidesIf = (path, text) => `if (await (await fetch('${path}')).text() === '${text}') slide()`;
const workerWith = (answers, more = '') => `${CLAIM} ${more}
  const answers = { ${answers} };
  onfetch = (event) => { const answer = answers[new URL(event.request.url).pathname]; if (answer) event.respondWith(answer(event)) }`;

inBrowsers('a service worker follows page time', (t, browser) => {
  const answers = `
    '/made': () => new Response('made'),
    '/passed': () => fetch('/slow'),
    '/cached': () => caches.match('/slow'),
    '/delayed': () => new Promise((resolve) => setTimeout(resolve, 300, new Response('late'))),
    '/by-page': async ({ clientId }) => {
      const { port1, port2 } = new MessageChannel();
      (await clients.get(clientId)).postMessage('asks', [port2]);
      return new Promise((resolve) => port1.onmessage = ({ data }) => resolve(new Response(data)));
    },
    '/document': () => new Response(${JSON.stringify(pageOf(script('each(show)')))}, { headers: { 'content-type': 'text/html' } }),
    '/puck.gif': () => caches.match('/stored.gif')`;
  const more = `importScripts('/library.js'); addEventListener('install', (event) => event.waitUntil(caches.open('a').then((cache) => cache.addAll(['/slow', '/stored.gif']))));
    onmessage = ({ source }) => { let ms = 0; setInterval(() => source.postMessage(ms += 100), 100) };`;
  const routes = {
    '/worker.js': workerWith(answers, more),
    '/library.js': 'self.library = 1',
    '/slow': slowly(200, 'slow', 'text/plain'),
    '/stored.gif': puckClip(t, 'puck.gif', 10),
  };
  const tracks = {
    'an answer of its own': once(slidesIf('/made', 'made')),
    'an answer from the network': once(slidesIf('/passed', 'slow')),
    'an answer from a cache': once(slidesIf('/cached', 'slow')),
    'no answer': once(slidesIf('/slow', 'slow')),
    'an answer after its own timer': { html: once(slidesIf('/delayed', 'late')), at: since(300) },
    "an answer after the page's timer": {
      html: once(`navigator.serviceWorker.addEventListener('message', ({ ports: [port] }) => port && setTimeout(() => port.postMessage('late'), 400));
        navigator.serviceWorker.startMessages(); ${slidesIf('/by-page', 'late')}`),
      at: since(400),
    },
    'its timers and messages': {
      html: once(`navigator.serviceWorker.addEventListener('message', ({ data }) => data > 0 && show(data));
        navigator.serviceWorker.controller.postMessage(0)`),
      at: inSteps(100),
    },
    'a look for an update finds none': once(`const registration = await navigator.serviceWorker.ready;
      setTimeout(async () => (await registration.update()).installing && puck.remove(), 100); slide()`),
    'a document that it makes': once(`puck.src = '/document'`, `<iframe ${SIZE}></iframe>`),
    'an animated image from its cache': { html: once(`puck.src = '/puck.gif'`, '<img>'), at: inSteps(100) },
  };
  return checkTracks(t, browser, tracks, { routes });
});

inBrowsers('--swap and --block come before a module service worker, over HTTPS', async (t, browser) => {
  const answers = ['/swapped', '/blocked', '/made'].map((path) => `'${path}': () => new Response(text)`);
  const { origin } = await serve(
    t,
    {
      '/': pageOf(
        once(slidesIf('/made', 'made'), undefined, `type: 'module'`),
        once(slidesIf('/swapped', 'from a file')),
        once(`fetch('/blocked').catch(() => slide())`),
      ),
      '/worker.js': answer(`import text from './text.js'; ${workerWith(answers.join())}`, {
        'content-type': 'text/javascript',
        'content-security-policy': "default-src 'self'",
      }),
      '/text.js': `export default 'made'`,
    },
    { host: 'localhost', tls: await certificateFor('localhost') },
  );
  const { pictures, warnings } = await capture({
    input: origin,
    browser,
    size: '600x48',
    duration: 0.3,
    insecure: true,
    swap: [`**/swapped=${join(folderWith(t, { 'a.txt': 'from a file' }), 'a.txt')}`],
    block: ['**/blocked'],
  });
  for (const row of [0, 1, 2]) assertTrack(pictures, row, { frames: 9 });
  assert.deepEqual(warnings, []);
});

inBrowsers('a page that reloads from the cache of its service worker keeps its date', async (t, browser) => {
  const code = `each(() => show(Date.now() - Date.UTC(2031, 0)));
    if (!navigator.serviceWorker.controller) (${controlled()}).then(() => setTimeout(() => location.reload(), 200))`;
  const more = `addEventListener('install', (event) => event.waitUntil(caches.open('a').then((cache) => cache.add('/'))));`;
  const { origin } = await serve(t, {
    '/': pageOf(script(code), script('if (navigator.serviceWorker.controller) each(show)')),
    '/worker.js': workerWith(`'/': () => caches.match('/')`, more),
  });
  const { pictures, warnings } = await capture({
    input: origin,
    browser,
    size: '600x32',
    duration: 0.6,
    date: '2031-01-01T00:00Z',
  });
  assertTrack(pictures, 0, { frames: 18 });
  assertTrack(pictures, 1, { at: since(200) });
  assert.deepEqual(warnings, []);
});
