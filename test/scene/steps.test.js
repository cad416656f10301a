import assert from 'node:assert/strict';
import { join } from 'node:path';
import sharp from 'sharp';
import { record } from '../support/api.js';
import { decodeVideo, inBrowsers } from '../support/capture.js';
import { folderWith } from '../support/site.js';

// At 10 fps a glide takes five frames, and a button is held for one.
const LIT_AT = {
  hover: 4,
  click: 11,
  double: 17,
  focus: 23,
  typed: 28,
  press: 29,
  select: 35,
  drag: 45,
  drop: 55,
  eval: 56,
  late: 59,
  bottom: 62,
};

/** Each effect turns a lamp of its own black, if real input caused it. Firefox has no real drop. */
const PAGE = `<!doctype html><meta charset="utf-8"><style>
  body { margin: 0; height: 900px } main > * { position: absolute; left: 20px; margin: 0 }
  nav { position: fixed; display: flex } nav i { width: 10px; height: 10px } .lit, body:has(#spot:hover) #hover, body:has(#field:focus) #focus { background: black }
</style><nav>${Object.keys(LIT_AT)
  .map((name) => `<i id="${name}"></i>`)
  .join('')}</nav>
<main>
  <div id="spot" style="top: 30px; width: 6px; height: 6px"></div>
  <h1 style="top: 20px; left: 200px; font-size: 12px">Press me</h1><button style="top: 50px" onclick="light('click', event)">Press me</button>
  <p style="top: 80px" ondblclick="light('double', event)">Twice</p>
  <input id="field" style="top: 110px" value="x" oninput="value.isWellFormed() ? value === 'xaé😀日' && light('typed', event) : remove()">
  <select style="top: 140px" onchange="value === 'c' && light('select', event)"><option>a<option>b<option value="c">Cherry</select>
  <p id="knob" style="top: 170px; user-select: none" onpointerdown="setPointerCapture(event.pointerId)" onpointerup="event.x === 250 && light('drag', event)">knob</p>
  <p id="card" style="top: 200px" draggable="true" ondragstart="event.dataTransfer.setData('text', 'card')">card</p>
  <p id="bin" style="top: 200px; left: 200px" ondragover="event.preventDefault()" ondrop="event.preventDefault(); event.dataTransfer.getData('text') === 'card' && light('drop')">bin</p>
  <p id="saved" hidden>Saved</p>
</main><script>
  const light = (name, { isTrusted } = { isTrusted: true }) => isTrusted && (document.getElementById(name).className = 'lit');
  addEventListener('keydown', (event) => event.ctrlKey && event.code === 'KeyY' && light('press', event));
  onscroll = () => scrollY === 900 - innerHeight && light('bottom');
</script>`;

const STEPS = [
  { hover: '#spot' },
  { click: 'Press me' },
  { doubleClick: 'Twice' },
  { type: { into: '#field', text: 'aé😀日', speed: 10 } },
  { press: 'Control+Y' },
  { select: { from: 'select', option: 'Cherry' } },
  { drag: { from: '#knob', to: { x: 250, y: 175 }, duration: 0.3 } },
  { drag: { from: '#card', to: '#bin', duration: 0.3 } },
  { eval: "light('eval'); setTimeout(() => (saved.hidden = false), 250)" },
  { waitFor: 'Saved' },
  { eval: "light('late')" },
  { scroll: { to: 'bottom', duration: 0.4 } },
  { wait: 0.2 },
];

async function play(t, files, options) {
  const folder = folderWith(t, files);
  const output = join(folder, 'out.mkv');
  const { warnings } = await record({ input: folder, output, size: '320x240', fps: 10, ...options });
  // One step types Japanese, for which the machine may have no font.
  assert.deepEqual(
    warnings.filter((warning) => !warning.includes('fonts-noto-cjk')),
    [],
  );
  return decodeVideo(output);
}

inBrowsers('each step has its effect on the expected frame', async (t, browser) => {
  const pictures = await play(t, { 'index.html': PAGE }, { browser, steps: STEPS });
  const firstLit = (place) => pictures.findIndex((picture) => picture.at(place * 10 + 5, 5)[0] < 50);
  assert.deepEqual(
    Object.fromEntries(Object.keys(LIT_AT).map((name, place) => [name, firstLit(place)])),
    LIT_AT,
  );
  assert.equal(pictures.length, 65);
});

inBrowsers(
  'set-up is not shown, and steps scroll to their targets and cross navigations',
  async (t, browser) => {
    const page = (colour, html = '') => `<!doctype html><body style="background: ${colour}">${html}`;
    const files = {
      'index.html': page('red', '<form action="home.html"><input name="user" placeholder="Name"></form>'),
      'home.html': page('blue', '<a href="deep.html" style="position: absolute; top: 300px">Onward</a>'),
      'deep.html': page('lime', `<script>setTimeout(() => document.body.append('Ready now'), 200)</script>`),
      'last.html': page('yellow'),
    };
    const still = join(folderWith(t), 'still.png');
    const setup = [{ type: { into: 'Name', text: 'me\n' } }, { waitFor: 'Onward' }];
    const steps = [
      { click: 'Onward' },
      { waitFor: 'Ready now' },
      { screenshot: still },
      { goto: 'last.html' },
    ];
    const pictures = await play(t, files, { browser, setup, steps, cursor: false });
    const colours = pictures.map((picture) => String(picture.at(300, 100).slice(0, 3)));
    assert.deepEqual([...new Set(colours)], ['0,0,255', '0,255,0', '255,255,0']);
    assert.deepEqual(
      [colours.filter((colour) => colour === '0,255,0').length, colours.indexOf('255,255,0')],
      [2, colours.length - 1],
    );
    assert.deepEqual(
      [
        ...(await sharp(still)
          .extract({ left: 300, top: 100, width: 1, height: 1 })
          .removeAlpha()
          .raw()
          .toBuffer()),
      ],
      [0, 255, 0],
    );
  },
);

inBrowsers(
  'a choice is made although the page swallows keys, and clicks work after a drag',
  async (t, browser) => {
    const page = `<!doctype html><select><option>a<option>b<option>c</select><p draggable="true">card</p><button>Done</button><script>
    const log = []; onkeydown = () => false; onchange = ({ target }) => log.push(target.value);
    ondrop = ondragend = ({ type }) => log.push(type);
    onclick = () => (document.body.style.background = String(log) === 'c,dragend' ? 'blue' : reportError(log));
  </script>`;
    const steps = [
      { select: { from: 'select', option: 'c' } },
      { drag: { from: 'card', to: { x: 200, y: 200 } } },
      { click: 'Done' },
    ];
    const pictures = await play(t, { 'index.html': page }, { browser, steps });
    assert.deepEqual(pictures.at(-1).at(300, 100), [0, 0, 255, 255]);
  },
);

inBrowsers('the first frame after each navigation shows the new document', async (t, browser) => {
  const files = { 'index.html': '<body bgcolor="black">', 'light.html': '<body bgcolor="white">' };
  const pages = Array.from({ length: 16 }, (_, place) => (place % 2 ? 'index.html' : 'light.html'));
  const steps = pages.flatMap((goto) => [{ goto }, { wait: 0.1 }]);
  const pictures = await play(t, files, { browser, steps });
  assert.deepEqual(
    pictures.map((picture) => picture.at(9, 9)[0]),
    pages.flatMap((page) => Array(2).fill(page === 'light.html' ? 255 : 0)),
  );
});

inBrowsers('a key reaches a document that no frame has shown yet, and its autofocus', async (t, browser) => {
  const log = `<script>oninput = ({ data }) => (sessionStorage.typed = (sessionStorage.typed ?? '') + data)</script>`;
  // The shadows make the first frame slow, so that a key sent after its animation frame callbacks is still too early.
  const shadows = Array.from(
    { length: 100 },
    (_, index) => `<p style="position: fixed; inset: 40px; box-shadow: 0 0 ${100 + index}px red">`,
  );
  const files = {
    'index.html': `<!doctype html><input autofocus>${log}`,
    'slow.html': `<!doctype html><input autofocus>${log}${shadows.join('')}`,
    'late.html': `<!doctype html><button onclick="document.body.innerHTML = '<input autofocus>'">Edit</button>${log}`,
    'end.html': `<!doctype html><script>if (sessionStorage.typed !== 'abcdefg') throw new Error(sessionStorage.typed)</script><body bgcolor="blue">`,
  };
  const setup = [
    { press: 'a' },
    ...[...'bcde'].flatMap((press) => [{ goto: 'slow.html' }, { press }]),
    ...[{ goto: 'late.html' }, { click: 'Edit' }, { press: 'f' }],
    { goto: 'index.html' },
  ];
  const pictures = await play(t, files, { browser, setup, steps: [{ press: 'g' }, { goto: 'end.html' }] });
  assert.deepEqual(pictures.at(-1).at(300, 100), [0, 0, 255, 255]);
});
