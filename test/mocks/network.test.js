import assert from 'node:assert/strict';
import { join } from 'node:path';
import sharp from 'sharp';
import { record } from '../support/api.js';
import { capture, decodeVideo, inBrowsers } from '../support/capture.js';
import { answer, folderWith, serve, slowly } from '../support/site.js';
import { assertTrack, checkTracks, PACE, pageOf, script, since, svgWith } from '../support/tracks.js';

const at300 = (code, html) => ({ html: script(`setTimeout(() => { ${code} }, 300)`, html), at: since(300) });
const appears = (code, html) => ({
  html: script(`setTimeout(() => { ${code} }, 300)`, html),
  at: (ms) => (ms < 300 ? undefined : 90),
});

inBrowsers('requests take no page time', (t, browser) => {
  const routes = {
    '/text': slowly(200, 'text', 'text/plain'),
    '/dribble': (_request, response) => {
      response.write('"a');
      setTimeout(() => response.end('b"'), 200);
    },
    '/module.js': slowly(200, `export { default } from './inner.js'`, 'text/javascript'),
    '/inner.js': slowly(100, 'export default 1', 'text/javascript'),
    '/plain.js': slowly(200, '', 'text/javascript'),
    '/late.css': slowly(200, '.late { left: 90px }', 'text/css'),
    '/still.svg': slowly(200, svgWith('', 'x="90"'), 'image/svg+xml'),
    '/at.png': async ({ url }, response) =>
      response.end(
        await sharp(Buffer.from(svgWith('', `x="${url.split('?')[1]}"`)))
          .png()
          .toBuffer(),
      ),
    '/font': slowly(200, 'not a font', 'font/woff2'),
  };
  const tracks = {
    fetch: at300(`fetch('/text').then((r) => r.text()).then(() => slide())`),
    'a chain of requests with a slow body': at300(
      `fetch('/text?1').then(() => fetch('/dribble')).then((r) => r.json()).then(() => slide())`,
    ),
    XMLHttpRequest: at300(
      `const request = new XMLHttpRequest(); request.open('GET', '/text?2'); request.onload = () => slide(); request.send()`,
    ),
    'a dynamic import': at300(`import('/module.js').then(() => slide())`),
    'a script element': at300(
      `track.append(Object.assign(document.createElement('script'), { src: '/plain.js', onload: () => slide() }))`,
    ),
    'a style sheet': appears(
      `puck.className = 'late'; document.head.append(Object.assign(document.createElement('link'), { rel: 'stylesheet', href: '/late.css' }))`,
    ),
    'an image': appears(`puck.src = '/still.svg'`, '<img>'),
    'a lazy image': appears(
      `track.innerHTML = '<img loading="lazy" src="/still.svg?lazy" width="600" height="16">'`,
    ),
    'a background': appears(
      `puck.style.background = 'url(/still.svg?back)'`,
      '<div style="height: 16px"></div>',
    ),
    'a new background on every frame': script(
      `each((time) => puck.style.background = 'url(/at.png?' + Math.round(time * ${PACE}) + ')')`,
      '<div style="height: 16px"></div>',
    ),
    'a font': at300(`new FontFace('f', 'url(/font)').load().catch(() => slide())`),
    "a dialog's closing": {
      html: script(
        `const dialog = track.children[1]; dialog.onclose = () => slide(); dialog.show(); setTimeout(() => dialog.close(), 305)`,
        '<b></b><dialog style="visibility: hidden"></dialog>',
      ),
      at: since(950 / 3),
    },
    storage: at300(`indexedDB.open('db').onsuccess = () => slide()`),
  };
  return checkTracks(t, browser, tracks, { routes });
});

/** Each is given a URL's query, and calls `done`. */
const STARTERS = {
  'an import': `import('/plain.js' + query).then(done)`,
  'an import with imports': `import('/module.js').then(done)`,
  'a large import': `import('/large.js' + query).then(done)`,
  'an import that is blocked': `import('/blocked.js' + query).catch(done)`,
  'an import in a worker': `new Worker('/imports.js' + query, { type: 'module' }).onmessage = done`,
  'a script element': `add('script', { src: '/plain.js' + query, onload: done })`,
  'a script element that is taken away': `add('script', { src: '/plain.js' + query, onload: done }).remove()`,
  'a module element': `add('script', { type: 'module', src: '/plain.js' + query, onload: done })`,
  'a style sheet': `add('link', { rel: 'stylesheet', href: '/empty.css' + query, onload: done })`,
  'a style sheet in place of another': `add('link', { rel: 'stylesheet', href: '/empty.css' + query, onload: done }).href += 2`,
  'an image in markup': `add('i', { innerHTML: '<img hidden src="/still.svg' + query + '">' }).firstChild.onload = done`,
  'an image with a srcset': `Object.assign(new Image(), { onload: done, srcset: '/still.svg' + query })`,
  'an image with an attribute': `Object.assign(new Image(), { onload: done }).setAttribute('src', '/still.svg' + query)`,
  'a private file': `navigator.storage.getDirectory().then((folder) => folder.getFileHandle('a', { create: true })).then(done)`,
  'an import in a frame whose blank document was touched': `add('iframe', { src: '/framed', onload: done, style: 'display: none' }).contentDocument.body`,
  'a broadcast': `(track.kept = new BroadcastChannel(query)).onmessage = done; new BroadcastChannel(query).postMessage(0)`,
  'a lock': `navigator.locks.request(query, done)`,
  "a blob's stream": `new Blob(['a']).stream().getReader().read().then(done)`,
  "a blob's stream, read whole": `new Response(new Blob([new Uint8Array(3e6)]).stream()).arrayBuffer().then(({ byteLength }) => byteLength === 3e6 && done())`,
  'going back': `history.pushState(0, '', query); addEventListener('popstate', done); history.back()`,
};

inBrowsers('what a timer starts between two refreshes ends at its instant', (t, browser) => {
  const large = Array.from({ length: 5000 }, (_, n) => `export const f${n} = () => ${n};`).join('');
  const routes = {
    '/plain.js': slowly(30, '', 'text/javascript'),
    '/module.js': slowly(30, `import './plain.js?inner'`, 'text/javascript'),
    '/large.js': slowly(30, large, 'text/javascript'),
    '/imports.js': `import('/plain.js?worker').then(() => postMessage(0))`,
    '/framed': '<script type="module">import "/plain.js?framed"</script>',
    '/empty.css': slowly(30, '', 'text/css'),
    '/still.svg': slowly(30, svgWith(''), 'image/svg+xml'),
  };
  // Each at a time of its own, so that no wait serves another.
  const tracks = Object.entries(STARTERS).map(([name, code], index) => {
    const start = 5 + 50 * index;
    const html = script(`const query = '?${index}', done = () => void slide();
      const add = (tag, properties) => track.appendChild(Object.assign(document.createElement(tag), properties));
      addEventListener('securitypolicyviolation', () => puck.remove(), true);
      setTimeout(() => { ${code} }, ${start})`);
    return [name, { html, at: since(start) }];
  });
  return checkTracks(t, browser, Object.fromEntries(tracks), { routes, block: ['**/blocked.js*'] });
});

inBrowsers('what never ends does not hang a recording, and is named', async (t, browser) => {
  const code = `each(show); fetch('/gone'); fetch('/silent');
    new Image().src = '/stalled.png'; setTimeout(() => { window.open('/pop-up'); fetch('/prefetched') }, 200);
    setTimeout(() => { const end = Date.now() + 5; while (Date.now() < end); }, 300);
    new SharedWorker('data:text/javascript,');
    track.querySelector('video').srcObject = document.createElement('canvas').captureStream()`;
  const { origin } = await serve(t, {
    '/': pageOf(
      script(code, '<b></b><video style="display: none"></video>'),
      '<marquee>a</marquee><link rel="prefetch" href="/prefetched">',
      '<iframe sandbox src="/quiet"></iframe>',
    ),
    '/quiet': '<p>',
    '/stalled.png': () => {},
    '/silent': () => {},
  });
  // All the waits start while the page loads, so that they run out side by side.
  const output = join(folderWith(t), 'out.mkv');
  const options = { input: origin, output, browser, size: '600x48', duration: 0.5, timeout: 12 };
  const { warningDetails } = await record(options);
  assertTrack(decodeVideo(output), 0, { frames: 15 });
  const printed = warningDetails.map(({ code, message }) => `${code}: ${message}`).join('\n');
  for (const pattern of [
    'long-poll: .*/silent was never answered',
    'request-failed: .*/gone: .*404',
    'request-failed: .*/prefetched: .*404',
    'slow-load: .*/stalled.png',
    'slow-load: .*did not finish loading',
    'pop-up-blocked: .*pop-up',
    'busy-wait: .*waits in a loop',
    'real-time-worker: .*shared worker',
    'real-time-media: .*live stream',
    'real-time-animation: .*marquee',
    'real-time-frame: .*frame .*/quiet',
  ])
    assert.match(printed, new RegExp(pattern));
});

inBrowsers(
  'work that answers itself for ever does not hang a recording, and is named',
  async (t, browser) => {
    const code = `each(show); const image = track.children[1], isOn = () => performance.now() < 15;
    image.onerror = () => isOn() && image.setAttribute('src', 'data:,' + Math.random());
    const channels = [0, 1].map(() => new BroadcastChannel('a'));
    for (const channel of channels) channel.onmessage = () => isOn() && channel.postMessage(0);
    setTimeout(() => { image.onerror(); channels[0].postMessage(0) }, 5)`;
    const tracks = { 'an image and a broadcast': script(code, '<b></b><img style="display: none">') };
    const warnings = await checkTracks(t, browser, tracks, { expectedWarnings: /without end/ });
    assert.equal(warnings.length, 1);
  },
);

inBrowsers('a navigation carries on in the new document', async (t, browser) => {
  const sinceStart = script('each(() => show(Date.now() - Date.UTC(2031, 0)))');
  const other = await serve(t, { '/': pageOf(sinceStart, script('each(show)')) }, { host: 'localhost' });
  const leaves = `onbeforeunload = (event) => event.preventDefault(); each(show); setTimeout(() => location = '/moved', 300)`;
  const { origin } = await serve(t, {
    '/': pageOf(sinceStart, script(leaves)),
    '/moved': answer('', { location: '/second' }, 302),
    '/second': slowly(
      200,
      `${pageOf(sinceStart, script('each(show)'))}<meta http-equiv="refresh" content="1; url=${other.origin}">`,
      'text/html',
    ),
  });
  const { pictures, warnings } = await capture({
    input: origin,
    browser,
    size: '600x32',
    duration: 1.5,
    date: '2031-01-01T00:00Z',
  });
  assertTrack(pictures, 0, { frames: 45 });
  assertTrack(pictures, 1, { at: (ms) => PACE * (ms - ([1300, 300].find((start) => ms >= start - 1) ?? 0)) });
  assert.deepEqual(warnings, []);
});
