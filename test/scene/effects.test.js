import assert from 'node:assert/strict';
import { join } from 'node:path';
import sharp from 'sharp';
import { inBrowsers } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { documentOf, foreign, openPlayer } from './hand.js';

const gap = (height) => `<div style="height: ${height}px"></div>`;
const READ = `<script>const read = (files) => Promise.all([...files].map(async (file) => file.name + file.type + await file.text())).then((all) => log(...all))</script>`;
const [A, B] = ['a.txttext/plainone', 'b.jsonapplication/json2'];
const FRUIT = `<select onchange="log(value)"><option>Apple<optgroup label="More"><option disabled>Fig<option>Pear</optgroup></select>`;

/** Each has a page, steps, and what the page logs or the run warns of. They hold in any frame. */
const casesWith = (a, b) => ({
  'a list opens, and its option is clicked': [FRUIT, [{ click: 'css=select' }, { click: 'Pear' }], ['Pear']],
  'a list is opened by its label and by script': [
    `${FRUIT}<button onclick="previousElementSibling.showPicker()">Show</button>`,
    [{ click: 'Show' }, { click: 'Pear' }],
    ['Pear'],
  ],
  'a list is worked by keys': [
    FRUIT,
    [
      { click: 'css=select' },
      { press: 'ArrowDown' },
      { press: 'Enter' },
      { press: 'Space' },
      { click: 'Apple' },
    ],
    ['Pear', 'Apple'],
  ],
  'a list in a modal dialog': [
    `<dialog id="d">${FRUIT}</dialog><script>d.showModal()</script>`,
    [{ click: 'css=select' }, { click: 'Pear' }],
    ['Pear'],
  ],
  'the select step': [FRUIT, [{ select: { from: 'css=select', option: 'Pear' } }], ['Pear']],
  'a target under a bar at the top': [
    `${gap(400)}<button onclick="log('hit')">Save</button>${gap(900)}<div style="position: fixed; top: 0; width: 100%; height: 130px; background: gray"></div>`,
    [{ click: 'Save' }],
    ['hit'],
  ],
  'a scroll past lazy images': [
    `${[1, 2, 3].map((n) => `${gap(2500)}<img loading="lazy" src="/photo.png?${n}${Math.random()}" style="display: block">`).join('')}
     <p id="end">The end</p><script>onmouseup = () => log(end.getBoundingClientRect().bottom <= innerHeight ? 'end' : 'short')</script>`,
    [{ scroll: '#end' }, { click: { x: 99, y: 99 } }],
    ['end'],
  ],
  'a scroll to the bottom': [
    `${gap(900)}<script>onscroll = () => scrollY === 900 - innerHeight && log('bottom')</script>`,
    [{ scroll: 'bottom' }],
    ['bottom'],
  ],
  'a page that hears only the wheel': [
    `<script>let y = 0; onwheel = (event) => event.isTrusted && (y += event.deltaY) === 150 && log(y)</script>`,
    [{ scroll: 150 }],
    ['150'],
  ],
  'another such page starts at its own top': [
    `<script>let y = 0; onwheel = (event) => (y += event.deltaY) === 150 && log(y)</script>`,
    [{ scroll: 150 }],
    ['150'],
  ],
  'buttons and modifiers': [
    `<p onmouseup="log(event.button, event.shiftKey, event.altKey, event.isTrusted)" oncontextmenu="log('menu'); return false">Row</p>`,
    [
      { click: { target: 'Row', button: 'right' } },
      { click: { target: 'Row', button: 'middle' } },
      { click: { target: 'Row', modifiers: ['Shift', 'Alt'] } },
      { click: 'Row' },
    ],
    ['menu', '2 false false true', '1 false false true', '0 true true true', '0 false false true'],
  ],
  'typing into a field, an editor and a listener': [
    `<input placeholder="Name" oninput="log(value)"><p contenteditable oninput="log(textContent)">E</p><p tabindex="0" onkeyup="log(event.key)">Game</p>`,
    ['Name', 'css=[contenteditable]', 'Game'].map((into) => ({ type: { into, text: 'x' } })),
    ['x', 'Ex', 'x'],
  ],
  'uploads to an input, a hidden input and its label': [
    `${READ}<input type="file" multiple id="shown" onchange="read(files)"><label>Attach<input type="file" id="unseen" hidden onchange="read(files)"></label>`,
    [
      { upload: { to: '#shown', files: [a, b] } },
      { upload: { to: '#unseen', files: a } },
      { upload: { to: 'Attach', files: b } },
    ],
    [`${A} ${B}`, A, B],
  ],
  'uploads to a button that makes its input, and to a drop zone': [
    `${READ}<button onclick="Object.assign(document.createElement('input'), { type: 'file', onchange() { read(this.files) } }).click()">Choose</button>
     <p ondragover="return false" ondrop="read(event.dataTransfer.files); return false">Drop here</p>`,
    [{ upload: { to: 'Choose', files: a } }, { upload: { to: 'Drop here', files: b } }],
    [A, B],
  ],
});

async function siteFor(t, cases) {
  const photo = await sharp({ create: { width: 200, height: 600, channels: 3, background: 'gray' } })
    .png()
    .toBuffer();
  const routes = { '/': documentOf(''), '/photo.png': photo };
  const { origin } = await serve(t, routes);
  const framed = (url) =>
    documentOf(`<iframe src="${url}" style="margin: 12px; width: 280px; height: 200px"></iframe>`);
  for (const [index, [html]] of cases.entries()) {
    routes[`/top/${index}`] = documentOf(html);
    routes[`/frame/${index}`] = framed(`/top/${index}`);
    routes[`/foreign/${index}`] = framed(`${foreign(origin)}/top/${index}`);
  }
  return origin;
}

for (const [place, where] of Object.entries({
  top: 'a page',
  frame: 'a frame',
  foreign: "another site's frame",
})) {
  inBrowsers(`steps have their effect in ${where}`, async (t, browser) => {
    const files = folderWith(t, { 'a.txt': 'one', 'b.json': '2' });
    const cases = casesWith(join(files, 'a.txt'), join(files, 'b.json'));
    const { play } = await openPlayer(t, {
      browser,
      timeout: 20,
      input: await siteFor(t, Object.values(cases)),
    });
    const [got, expected] = [{}, {}];
    for (const [index, [name, [, steps, logged]]] of Object.entries(cases).entries()) {
      got[name] = await play({ goto: `/${place}/${index}` }, ...steps);
      expected[name] = logged;
    }
    assert.deepEqual(got, expected);
  });
}

inBrowsers('what a step cannot do is warned of, and nothing hangs', async (t, browser) => {
  const cases = [
    ['<input type="color" id="a">', { click: '#a' }, /picker for input#a/],
    [
      '<input type="date" id="b"><button onclick="b.showPicker()">Go</button>',
      { click: 'Go' },
      /picker for input#b/,
    ],
    ['<label>Go<input type="color" id="c" hidden></label>', { click: 'Go' }, /picker for input#c/],
    ['<input type="file" id="d">', { click: '#d' }, /input#d opened a file picker.*upload step/],
    ['<p>Go</p>', { click: { target: 'Go', button: 'right' } }, /context menu/],
    ['<p>Short</p>', { scroll: 300 }, /moved nothing/],
    [
      `${gap(900)}<script>onscroll = () => scrollY > document.body.scrollHeight - 400 && (document.body.style.paddingBottom = scrollY + 'px')</script>`,
      { scroll: 'bottom' },
      /kept growing/,
    ],
  ];
  const { play } = await openPlayer(t, { browser, input: await siteFor(t, cases) });
  for (const [index, [, step, warning]] of cases.entries()) {
    const got = await play({ goto: `/top/${index}` }, step);
    assert.match(got.join('\n'), warning);
    assert.equal(got.length, 1);
  }
});

inBrowsers('a step that would do nothing fails at once', async (t, browser) => {
  const file = join(folderWith(t, { 'a.txt': '' }), 'a.txt');
  const input = `${await siteFor(t, [['<p>Name</p><input readonly id="fixed">']])}/top/0`;
  const { page } = await openPlayer(t, { browser, input, timeout: 600 });
  await assert.rejects(page.type({ into: 'Name', text: 'Ann' }), /went nowhere.*focus/);
  await assert.rejects(page.type({ into: '#fixed', text: 'Ann' }), /went nowhere.*read-only/);
  await assert.rejects(page.upload({ to: 'Name', files: file }), /went nowhere.*no file input/);
  await assert.rejects(page.upload({ to: 'Name', files: `${file}x` }), /no file/);
  await assert.rejects(page.click('button:has-text("Save")'), /write the text alone: Save/);
  await assert.rejects(page.click('css=p > > a'), /not a valid CSS selector/);
  await assert.rejects(page.tap('Name'), /touch: true/);
});

inBrowsers('a modal that is hidden leaves the page to the steps', async (t, browser) => {
  const buy = `<main><button onclick="log('bought')">Buy</button></main>`;
  const cases = [
    [
      `${buy}<dialog id="consent" onclose="log('closed')">?</dialog><script>setTimeout(() => consent.showModal(), 100)</script>`,
    ],
    [
      `${buy.replace('<main', '<main inert')}<div id="consent" style="position: fixed; inset: 0"><div role="dialog">?</div></div>`,
    ],
  ];
  const { play } = await openPlayer(t, { browser, hide: '#consent', input: await siteFor(t, cases) });
  for (const index of cases.keys())
    assert.deepEqual(await play({ goto: `/top/${index}` }, { wait: 0.2 }, { click: 'Buy' }), ['bought']);
});

inBrowsers("a select's list is in the video while it is open", async (t, browser) => {
  const { play, frames } = await openPlayer(t, { browser, input: `${await siteFor(t, [[FRUIT]])}/top/0` });
  await play({ click: 'css=select' }, { wait: 0.4 }, { click: 'Pear' });
  const isMarked = (picture) => String(picture.at(3, 30)) === '25,103,210,255';
  const pictures = await frames();
  assert.deepEqual([pictures[0], pictures[5], pictures.at(-1)].map(isMarked), [false, true, false]);
});

inBrowsers('a zoomed picture follows the pointer, so that each click is in it', async (t, browser) => {
  const html = `<p style="width: 40px">Start</p><div id="far" style="position: fixed; right: 0; bottom: 0; width: 30px; height: 30px; background: blue" onmousedown="style.background = 'lime'"></div>`;
  const { play, frames } = await openPlayer(t, {
    browser,
    input: `${await siteFor(t, [[html]])}/top/0`,
    fps: 20,
  });
  await play({ zoom: { to: 'Start', scale: 3 } }, { click: '#far' });
  const corners = (await frames()).map((picture) => String(picture.at(300, 220).slice(0, 3)));
  assert.deepEqual(
    [corners[12], corners[corners.indexOf('0,255,0') - 1], corners.at(-1)],
    ['255,255,255', '0,0,255', '0,255,0'],
  );
});
