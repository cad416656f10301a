import assert from 'node:assert/strict';
import { inBrowsers } from '../support/capture.js';
import { slowly } from '../support/site.js';
import { checkTracks, script, since, svgWith } from '../support/tracks.js';

// The later a request is made, the sooner it is answered.
const ROUTES = Object.fromEntries(
  [240, 120, 0].map((ms, index) => [`/${index}.svg`, slowly(ms, svgWith(''), 'image/svg+xml')]),
);

/** The puck moves only if the three pieces of work that `ask` starts end in this order. */
function inOrder(ask, { at, expected = '012' } = {}) {
  const code = `let seen = '';
    for (const n of [0, 1, 2]) {
      const url = '/' + n + '.svg?' + Math.random(), done = () => (seen += n) === '${expected}' && slide();
      ${ask}
    }`;
  return { html: script(at ? `setTimeout(() => { ${code} }, ${at})` : code), at: since(at ?? 0) };
}

const PIXEL = 'R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7';
const XHR = `const request = new XMLHttpRequest(); request.open('GET', url); request.onload = done; request.send();`;
const GIVES_UP_FIRST_IMAGE = `const image = new Image(); image.onload = done; image.src = url;
  if (n === 0) setTimeout(() => image.removeAttribute('src')); if (n === 2) addEventListener('load', done)`;
const ASKERS = {
  fetch: 'fetch(url).then((response) => response.text()).then(done)',
  XMLHttpRequest: XHR,
  'fetch beside XMLHttpRequest': `if (n === 1) { ${XHR} } else fetch(url).then(done)`,
  images: 'const image = new Image(); image.onload = done; image.src = url',
  'decoded images': 'const image = new Image(); image.src = url; image.decode().then(done)',
  'work on other threads': `(n === 0 ? crypto.subtle.digest('SHA-512', new Uint8Array(2e7)) : new Blob(['a']).text()).then(done)`,
};

/** The puck moves only if a worker's answer to the first of three callbacks comes after them all, and their promises between. */
function undisturbed(schedule) {
  const code = `let seen = '';
    const worker = new Worker(URL.createObjectURL(new Blob(['onmessage = () => postMessage(0)'])));
    worker.onmessage = () => seen === '0.1.2.' && slide();
    setTimeout(() => {
      for (const n of [0, 1, 2]) ${schedule}(() => {
        if (n === 0) worker.postMessage(0);
        for (let turn = 0; turn < 5e6; turn++) track.turn = turn;
        Promise.resolve().then(() => (seen += '.'));
        seen += n;
      });
    }, 300)`;
  return { html: script(code), at: since(300) };
}

inBrowsers('answers come in the order in which they were asked for', (t, browser) =>
  checkTracks(
    t,
    browser,
    {
      ...Object.fromEntries(
        Object.entries(ASKERS).flatMap(([name, ask]) => [
          [`${name}, while loading`, inOrder(ask)],
          [`${name}, later`, inOrder(ask, { at: 300 })],
        ]),
      ),
      'not between animation frame callbacks': undisturbed('requestAnimationFrame'),
      'not between timers that are due together': undisturbed('setTimeout'),
      'a timer that is due comes before an image that has nothing to fetch': inOrder(
        `if (n === 0) setTimeout(done);
        else Object.assign(new Image(), { onload: done, src: 'data:image/gif;base64,${PIXEL}' })`,
        { at: 700 },
      ),
      'images come before the load event': inOrder(
        `if (n === 2) addEventListener('load', done);
        else { const image = new Image(); image.addEventListener('load', done, true); image.src = url }`,
      ),
      "an image's promises settle before the next image": inOrder(
        `new Promise((onload) => Object.assign(new Image(), { onload, src: url })).then(done).then(done)`,
        { at: 400, expected: '001122' },
      ),
      'an image that is given up holds back no other': inOrder(GIVES_UP_FIRST_IMAGE, { expected: '122' }),
      'a request can be aborted while its answer waits': inOrder(
        `if (n === 0) fetch(url).then(() => { if (track.request.readyState < 4) done(); track.request.abort(); track.controller.abort() });
        if (n === 1) { ${XHR} track.request = request; request.onload = () => (seen += '!'); request.onreadystatechange = () => request.readyState === 4 && request.status === 0 && done() }
        if (n === 2) fetch(url, { signal: (track.controller = new AbortController()).signal }).catch(done)`,
        { at: 500 },
      ),
      'a request object can be used again, and without waiting': inOrder(
        `if (n > 0) continue;
        ${XHR} request.onload = () => {
          done(); request.open('GET', url); request.send();
          request.onload = () => { request.onload = done; request.open('GET', url, false); request.send(); done() };
        }`,
        { at: 600, expected: '000' },
      ),
    },
    { routes: ROUTES },
  ),
);

// A synchronous request stalls the page as a loaded machine does, so the images arrive before the timer can run.
inBrowsers("a timer that is due comes before an image's event and the load event", (t, browser) => {
  const routes = { ...ROUTES, '/stall': slowly(600, '', 'text/plain') };
  const { html } = inOrder(GIVES_UP_FIRST_IMAGE, { expected: '122' });
  const stall = `<script>const request = new XMLHttpRequest(); request.open('GET', '/stall', false); request.send()</script>`;
  return checkTracks(t, browser, { 'however late the timer runs': html + stall }, { routes });
});

inBrowsers('slow images that pass each other are warned of', async (t, browser) => {
  // Both are later than the sixth of --timeout for which the order is kept.
  let first;
  const routes = {
    '/0.svg': (_request, response) => (first = response),
    '/1.svg': slowly(3500, svgWith(''), 'image/svg+xml'),
    '/release': (_request, response) => (
      first.setHeader('content-type', 'image/svg+xml').end(svgWith('')),
      response.end()
    ),
  };
  const code = `Object.assign(new Image(), { src: '/0.svg', onload: () => slide() });
    Object.assign(new Image(), { src: '/1.svg', onload: () => fetch('/release') })`;
  const options = { routes, timeout: 18, expectedWarnings: /later answers were given first/ };
  const warnings = await checkTracks(t, browser, { 'and are still waited for': script(code) }, options);
  assert.equal(warnings.length, 1);
});

inBrowsers('a request that waits for a later one gives up its place, with a warning', async (t, browser) => {
  const waiting = [];
  const routes = {
    ...ROUTES,
    '/first': (_request, response) => waiting.push(response),
    '/release': (_request, response) => [response, ...waiting].forEach((each) => each.end()),
  };
  const code = `fetch('/first').then(() => slide()); fetch('/2.svg').then(() => fetch('/release'))`;
  const options = { routes, timeout: 12, expectedWarnings: /later answers were given first/ };
  const warnings = await checkTracks(t, browser, { 'and is still waited for': script(code) }, options);
  assert.equal(warnings.length, 1);
});

inBrowsers('an answer does not wait for the load event', (t, browser) => {
  const images = [];
  let isReleased = false;
  const release = () =>
    images.splice(0).forEach((each) => each.setHeader('content-type', 'image/svg+xml').end(svgWith('')));
  const routes = {
    ...ROUTES,
    '/held.svg': (_request, response) => images.push(response) && isReleased && release(),
    '/release': (_request, response) => ((isReleased = true), release(), response.end()),
  };
  const code = `fetch('/2.svg').then(() => { addEventListener('load', () => slide()); fetch('/release') })`;
  return checkTracks(
    t,
    browser,
    {
      'so a page can still listen for it': script(code, '<b></b><img style="display: none" src="/held.svg">'),
    },
    { routes },
  );
});

inBrowsers(
  'many loads that end steadily keep their order, however long they take in all',
  async (t, browser) => {
    // The server answers one at a time. Together they take longer than a sixth of the time-out.
    let turn = Promise.resolve();
    const inTurn = (_request, response) =>
      (turn = turn
        .then(() => new Promise((resolve) => setTimeout(resolve, 60)))
        .then(() => response.setHeader('content-type', 'image/svg+xml').end(svgWith(''))));
    const code = `const order = []; for (let n = 0; n < 40; n++)
    Object.assign(new Image(), { crossOrigin: '', src: '/image?' + n, onload: () => order.push(n) === 40 && order.every((each, index) => each === index) && slide() })`;
    await checkTracks(
      t,
      browser,
      { 'forty images': script(code) },
      { routes: { '/image': inTurn }, timeout: 12 },
    );
  },
);
