// What a page may do and what a visitor sees must not depend on how the pictures are taken.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findBrowser } from '../../dist/driver/index.js';
import { Job } from '../../dist/system/job.js';
import { documentOf, openPlayer } from '../scene/hand.js';
import { BROWSERS } from '../support/capture.js';
import { withEnv } from '../support/proxy.js';
import { answer, serve } from '../support/site.js';

/** The other routes run the same browser as one of these. */
const ROUTES = {
  chrome: ['beginFrame', 'virtual display'],
  firefox: ['compositor readback', 'raw snapshot'],
};
/** Some routes cannot draw it, and warn of that. */
const NO_CARET = '<style>* { caret-color: transparent }</style>';
const PASTE = { press: 'ControlOrMeta+V' };

/** Each has its page, its steps, what must be logged or warned of, and perhaps a pixel of the last frame. */
const FEATURES = {
  'the clipboard starts empty, and takes what a script writes': {
    html: `<button onclick="navigator.clipboard.readText().then((old) => navigator.clipboard.writeText(old + 'é<b>'))">Copy</button>
      <input oninput="log(value)">`,
    steps: [{ click: 'Copy' }, { click: 'css=input' }, PASTE],
    logged: ['é<b>'],
  },
  'the clipboard lasts from one document to the next': {
    html: `<textarea onpaste="log('paste', event.clipboardData.getData('text/plain'))" oninput="log(value)"></textarea>`,
    steps: [{ click: 'css=textarea' }, PASTE],
    logged: ['paste é<b>', 'é<b>'],
  },
  'keys and commands cut, copy and paste': {
    html: `<input id="a" value="one" oninput="log('a', value)"><input id="b" oninput="log('b', value)">
      <button onclick="oncopy = (event) => (event.clipboardData.setData('text/plain', 'two'), false); document.execCommand('copy')">Copy</button>`,
    steps: [
      { click: '#a' },
      { press: 'ControlOrMeta+A' },
      { press: 'ControlOrMeta+X' },
      { click: '#b' },
      PASTE,
      { click: 'Copy' },
      { click: '#a' },
      PASTE,
    ],
    logged: ['a ', 'b one', 'a two'],
  },
  'suggestions are chosen by key and by click': {
    html: `<form onsubmit="log('sent'); return false"><input list="l" onchange="log(value)"></form>
      <datalist id="l"><option>Berlin<option>Bern<option>Oslo</datalist>`,
    steps: [
      { type: { into: 'css=input', text: 'be' } },
      { wait: 0.4 },
      ...['ArrowDown', 'ArrowDown', 'Enter', 'ControlOrMeta+A'].map((press) => ({ press })),
      { type: 'o' },
      { click: 'Oslo' },
    ],
    logged: ['Bern', 'Oslo'],
  },
  'a validation message is shown under its field, which gets the focus': {
    html: `<body bgcolor="blue"><form><input required onfocus="log('focus')" style="display: block; height: 20px"><input required onfocus="log('second')">
      <button style="position: absolute; top: 150px">Send</button></form><script>document.forms[0].checkValidity()</script>`,
    steps: [{ click: 'Send' }],
    logged: ['focus'],
    pixel: [8, 58, '255,255,255'],
  },
  'full screen fills the picture': {
    html: `<button onclick="d.requestFullscreen().then(() => log(d.offsetWidth, d.offsetHeight, innerWidth))">Enlarge</button>
      <div id="d" style="position: relative; height: 9px; background: blue"><p style="position: absolute; right: 0; bottom: 0; margin: 0; border: 2px solid lime"></div>`,
    steps: [{ click: 'Enlarge' }, { wait: 0.2 }],
    logged: ['320 240 320'],
    pixel: [318, 238, '0,255,0'],
  },
  'full screen ends': {
    html: `<button onclick="document.fullscreenElement ? document.exitFullscreen().then(() => log(innerWidth, innerHeight)) : document.documentElement.requestFullscreen()">Toggle</button>`,
    steps: [{ click: 'Toggle' }, { click: 'Toggle' }],
    logged: ['320 240'],
  },
  'Escape ends full screen, unheard by the page': {
    html: `<button onclick="document.documentElement.requestFullscreen()">Enlarge</button><script>
      onkeydown = () => log('key'); document.onfullscreenchange = () => log(Boolean(document.fullscreenElement))</script>`,
    steps: [{ click: 'Enlarge' }, { press: 'Escape' }],
    logged: ['true', 'false'],
  },
  "a site's request for a password is declined": {
    html: `<button onclick="fetch('/locked').then(({ status }) => log(status))">Load</button>`,
    steps: [{ click: 'Load' }],
    logged: ['401', /Request failed.*401/],
  },
  'a PDF that the page makes is warned of': {
    html: `<button onclick="made.src = self.URL.createObjectURL(new Blob(['%PDF-1.1'], { type: 'application/pdf' }))">Print</button><iframe id="made"></iframe>`,
    steps: [{ click: 'Print' }],
    logged: [/PDF that the page made for .*made/],
  },
  'a PDF is warned of': {
    html: `<iframe src="/a.pdf"></iframe><script>log(navigator.pdfViewerEnabled)</script>`,
    steps: [],
    logged: ['false', /PDF .*\/a\.pdf is left blank/],
  },
  'permissions are settled at once': {
    html: `<button onclick="ask()">Ask</button><script>async function ask() {
      log(await Notification.requestPermission());
      log(await new Promise((done) => navigator.geolocation.getCurrentPosition(() => done('found'), ({ code }) => done(code))));
      log(await navigator.mediaDevices.getUserMedia({ video: true }).then(() => 'camera', () => 'no camera'));
      log(await navigator.storage.persist(), await navigator.requestMIDIAccess().then(() => 'MIDI', () => 'no MIDI'));
      log((await navigator.wakeLock.request()).type) }</script>`,
    steps: [{ click: 'Ask' }],
    logged: ['denied', '1', 'no camera', 'false no MIDI', 'screen'],
  },
  'a passkey is refused, and warned of': {
    html: `<button onclick="navigator.credentials.get({ publicKey: { challenge: new Uint8Array(16) } }).catch(({ name }) => log(name))">Sign in</button>`,
    steps: [{ click: 'Sign in' }],
    logged: ['NotAllowedError', /dialog for passkeys/],
  },
  'a dialog of the browser is warned of': {
    html: `<button onclick="print()">Print</button>`,
    steps: [{ click: 'Print' }],
    logged: [/print dialog/],
  },
};

for (const browser of BROWSERS) {
  for (const route of ROUTES[browser] ?? ['WebDriver screenshot']) {
    test(`a visitor gets the same features (${browser}, ${route})`, async (t) => {
      const { isHeadlessShell, xvfbPath } = await findBrowser({ browser }, new Job());
      if (route === 'beginFrame' && (!isHeadlessShell || process.platform === 'darwin'))
        return t.skip('it needs the headless shell, and no macOS');
      if (route === 'virtual display' && !xvfbPath) return t.skip('it needs Xvfb');
      withEnv(t, { PAGEREEL_CAPTURE_ROUTE: route });
      const features = Object.entries(FEATURES).filter(([name]) =>
        new RegExp(process.env.TRACKS ?? '').test(name),
      );
      const pages = Object.fromEntries(
        features.map(([, { html }], index) => [`/${index}`, documentOf(NO_CARET + html)]),
      );
      const pdf = answer('%PDF-1.1', { 'content-type': 'application/pdf' });
      const locked = answer('', { 'www-authenticate': 'Basic realm=a' }, 401);
      const { origin } = await serve(t, { '/': '<p>', '/a.pdf': pdf, '/locked': locked, ...pages });
      let frame;
      const { play, frames } = await openPlayer(t, {
        browser,
        input: origin,
        onProgress: (progress) => (frame = progress.frames),
      });
      const pixels = [];
      for (const [index, [name, { steps, logged, pixel }]] of features.entries())
        await t.test(name, async () => {
          const seen = await play({ goto: `/${index}` }, ...steps, ...(pixel ? [{ wait: 0.4 }] : []));
          assert.deepEqual(
            seen.map((text, place) => (logged[place]?.test?.(text) ? logged[place] : text)),
            logged,
          );
          if (pixel) pixels.push([name, frame - 1, ...pixel]);
        });
      const pictures = await frames();
      for (const [name, index, x, y, colour] of pixels)
        assert.equal(String(pictures[index].at(x, y).slice(0, 3)), colour, name);
    });
  }
}
