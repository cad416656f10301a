import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { BROWSERS, capture, inBrowsers, pagereel } from '../support/capture.js';
import { answer, folderWith, serve } from '../support/site.js';
import { assertTrack, pageOf, puckClip, script } from '../support/tracks.js';

const slidesIf = (condition) =>
  script(`(async () => { if (${condition}) slide(); else reportError(${JSON.stringify(condition)}) })()`);
const sentCookies = ({ headers }, response) => response.end(headers.cookie);

inBrowsers('a login reaches only its own origin, and nothing says headless', async (t, browser) => {
  const tells = `<script>parent.postMessage([localStorage.length, document.cookie], '*')</script>`;
  const other = await serve(t, { '/': tells });
  const identity = `JSON.stringify([navigator.userAgent, navigator.appVersion, navigator.userAgentData, await navigator.userAgentData?.getHighEntropyValues(['fullVersionList']), await (await fetch('/who')).text()])`;
  const rows = [
    slidesIf(`localStorage.token === 'a "b" </\\script>'`),
    slidesIf(
      `(await (await fetch('/who')).text()).split('; ').sort().join() === '__Host-id=2,dated=3,session=1' && !document.cookie.includes('session')`,
    ),
    slidesIf(`await new Promise((told) => onmessage = ({ data }) => told(data.join())) === '0,'`) +
      `<iframe hidden style="display: none" src="${other.origin}"></iframe>`,
    slidesIf(`!/headless/i.test(${identity})`),
    slidesIf(
      `!/headless/i.test(await new Promise((told) => new Worker('/worker.js').onmessage = ({ data }) => told(data)))`,
    ),
    slidesIf(`!/headless/i.test(await new Promise((told) => { navigator.serviceWorker.onmessage = ({ data }) => told(data);
      navigator.serviceWorker.register('/service.js').then(() => navigator.serviceWorker.ready).then(({ active }) => active.postMessage(0)) }))`),
  ];
  const routes = {
    '/': answer(pageOf(...rows), {}, 404),
    '/who': sentCookies,
    '/worker.js': `(async () => postMessage(${identity}))()`,
    '/service.js': `onmessage = async ({ source }) => source.postMessage(${identity})`,
  };
  const { origin, requests } = await serve(t, routes, { host: 'localhost' });
  const cookie = (name, value, more) => ({
    name,
    value,
    domain: 'localhost',
    path: '/',
    expires: -1,
    sameSite: 'Lax',
    ...more,
  });
  const state = {
    cookies: [
      cookie('session', '1', { httpOnly: true }),
      cookie('dated', '3', { expires: 1.4e9 }),
      cookie('expired', '4', { expires: 1e9 }),
    ],
    origins: [{ origin, localStorage: [{ name: 'token', value: 'a "b" </script>' }] }],
  };
  const storageState = join(folderWith(t, { 'state.json': JSON.stringify(state) }), 'state.json');
  const options = { input: origin, browser, size: '600x112', duration: 0.2, date: '2011-01-01' };
  const { pictures, warnings } = await capture({
    ...options,
    storageState,
    cookie: '__Host-id=2',
    anyStatus: true,
  });
  assert.deepEqual(warnings, []);
  rows.forEach((_, row) => assertTrack(pictures, row));
  assert.doesNotMatch(JSON.stringify(requests.map(({ headers }) => headers)), /headless/i);
});

inBrowsers('a saved site is recorded again with no server, on its own date', async (t, browser) => {
  const { origin: input, server } = await serve(t, {
    '/': pageOf(
      script('each(() => show(Date.now() - Date.UTC(2031, 0)))'),
      '<video muted autoplay src="/clip.webm"></video>',
    ),
    '/clip.webm': puckClip(t, 'clip.webm', 30, '-crf', '12', '-b:v', '0', '-pix_fmt', 'yuv420p'),
  });
  const har = join(folderWith(t), 'site.har');
  const options = { input, browser, size: '600x32', duration: 0.3 };
  await capture({ ...options, saveHar: har, date: '2031-01-01T00:00Z' });
  server.close().closeAllConnections();
  const { pictures, warnings } = await capture({ ...options, har });
  assert.deepEqual(warnings, []);
  for (const row of [0, 1]) assertTrack(pictures, row);
});

test('an error status is refused with the flag that allows it, and so is a bad storage state', async (t) => {
  const { origin } = await serve(t, { '/': answer('<p>', {}, 404) });
  const cwd = folderWith(t, { 'state.json': '{ "cookies": [{ "name": "a", "value": "top-secret" }] }' });
  const refused = await pagereel([origin, '-b', BROWSERS[0]], { cwd });
  assert.match(`${refused.code} ${refused.stderr}`, /^1 .*404.*--any-status/);
  const { code, stderr } = await pagereel([origin, '--storage-state', 'state.json'], { cwd });
  assert.match(`${code} ${stderr}`, /^2 .*cookie 1 needs/);
  assert.doesNotMatch(stderr, /top-secret/);
});
