import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { open, record } from '../support/api.js';
import { BROWSERS, capture, decodeVideo, inBrowsers, pagereel } from '../support/capture.js';
import { folderWith } from '../support/site.js';

const BLANK = '<!doctype html><meta charset="utf-8"><body style="margin: 0; background: lime">';
const MOVING = `${BLANK}<canvas id="c" width="200" height="20"></canvas><script>
  let x = 0;
  (function draw() { c.getContext('2d').fillRect(x++, 0, 1, 20); requestAnimationFrame(draw); })();
</script>`;
const FRAME = { padding: 10, bar: false, radius: 0, background: 'blue' };
const SMALL = { browser: BROWSERS[0], size: '200x100', fps: 10, refresh: 10 };

const isGreen = ([red, green, blue]) => red < 20 && green > 235 && blue < 20;
const isRed = ([red, green, blue]) => red > 235 && green < 20 && blue < 20;
const isWhite = (pixel) => Math.min(...pixel.slice(0, 3)) > 200;
const areSame = (one, other) => one.data.equals(other.data);

/** The box around the pixels that pass a test, as [x, y, width, height]. */
function boxOf(picture, passes) {
  let [left, top, right, bottom] = [Infinity, Infinity, -1, -1];
  for (let y = 0; y < picture.height; y++)
    for (let x = 0; x < picture.width; x++)
      if (passes(picture.at(x, y)))
        [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), y];
  return right < 0 ? undefined : [left, top, right + 1 - left, bottom + 1 - top];
}

async function play(t, html, { files, ...options }) {
  const input = folderWith(t, { 'index.html': html, ...files });
  const { pictures, warnings } = await capture({ ...SMALL, input, ...options });
  assert.deepEqual(warnings, []);
  return pictures;
}

test('one capture gives each output its own canvas, and one without keeps its size', async (t) => {
  const folder = folderWith(t, { 'index.html': BLANK });
  const [wide, tall, plain, still] = ['wide.mkv', 'tall.mkv', 'plain.mkv', 'a.png'].map((name) =>
    join(folder, name),
  );
  const output = [
    { file: wide, canvas: '640x240' },
    { file: tall, canvas: '220x400' },
    plain,
    { file: still, canvas: '110x110' },
  ];
  const result = await record({ ...SMALL, input: folder, output, frame: FRAME, duration: 0.2, verify: true });
  assert.deepEqual([result.warnings, result.verification], [[], { passed: true }]);
  assert.deepEqual(
    result.outputs
      .map(({ width = result.width, height = result.height }) => `${width}x${height}`)
      .slice(0, 3),
    ['640x240', '220x400', '220x120'],
  );
  const isPage = ([, green]) => green > 128;
  assert.deepEqual(
    [wide, tall, plain, still].map((file) => boxOf(decodeVideo(file)[0], isPage)),
    [
      [120, 20, 400, 200],
      [10, 150, 200, 100],
      [10, 10, 200, 100],
      [5, 30, 100, 50],
    ],
  );
});

test('a page without a frame fills its canvas to the edge, and an SVG is drawn finely enough for it', async (t) => {
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><rect width="40" height="20" fill="lime"/><rect x="10" y="5" width="20" height="10" fill="red"/></svg>';
  const input = join(folderWith(t, { 'a.svg': svg }), 'a.svg');
  const [picture] = await play(t, '', {
    input,
    size: undefined,
    canvas: '160x100',
    alpha: true,
    duration: 0.1,
  });
  assert.deepEqual(
    boxOf(picture, (pixel) => isGreen(pixel) && pixel[3] === 255),
    [0, 10, 160, 80],
  );
  assert.deepEqual(
    boxOf(picture, (pixel) => pixel[3] > 0),
    [0, 10, 160, 80],
  );
  assert.deepEqual(boxOf(picture, isRed), [40, 30, 80, 40]);
});

inBrowsers(
  'the camera frames the whole dialog that is typed in, with blur on the way',
  async (t, browser) => {
    const html = `${BLANK}<div style="position: fixed; inset: 0; background: #0001">
    <div style="position: absolute; left: 110px; top: 10px; width: 80px; height: 40px; background: red">
      <input id="name" style="width: 20px; opacity: 0"></div></div>`;
    const steps = [{ type: { into: '#name', text: 'ab' } }, { wait: 1 }];
    const pictures = await play(t, html, {
      browser,
      canvas: '330x180',
      frame: FRAME,
      zoom: 'auto',
      cursor: false,
      steps,
    });
    const widths = pictures.map((picture) => boxOf(picture, isRed)[2]);
    const closest = pictures[widths.lastIndexOf(Math.max(...widths))];
    const [x, y, width, height] = boxOf(closest, isRed);
    assert.ok(width > 170 && Math.abs(width - 2 * height) < 4, `${width}x${height}`);
    assert.ok(x > 0 && y > 0 && x + width < 330 && y + height < 180);
    assert.ok(closest.at(2, 177)[1] > 200, 'the window has left its place');
    const softPixels = (picture) => {
      const [left, top, , rows] = boxOf(picture, isRed);
      const row = Array.from({ length: left }, (_, each) => picture.at(each, top + (rows >> 1)));
      return row.filter(([red]) => red > 30).length;
    };
    assert.ok(softPixels(pictures[4]) > softPixels(closest));
    assert.ok(Math.abs(widths.at(-1) - 120) <= 2, 'it ends zoomed out');
  },
);

test('a film that redraws only what changes ends as one that is drawn whole', async (t) => {
  const options = { canvas: '301x170', frame: { padding: 7, address: true }, steps: [{ wait: 0.5 }] };
  const html = MOVING.replace('<canvas', '<canvas style="position: fixed; bottom: 0"');
  const last = (await play(t, html, options)).at(-1);
  assert.ok(areSame(last, (await play(t, html, { ...options, start: 0.4 }))[0]));
});

test('on a canvas, captions stand still below the window, and the cursor fades when it rests', async (t) => {
  const steps = [{ caption: 'Look' }, { move: { x: 100, y: 85 } }, { wait: 1.8 }];
  const pictures = await play(t, BLANK, {
    canvas: '220x160',
    frame: FRAME,
    theme: { cursor: { color: 'red' } },
    steps,
  });
  const [, top, , height] = boxOf(pictures.at(-1), isGreen);
  const words = boxOf(pictures.at(-1), isWhite);
  assert.ok(words[1] > top + height);
  assert.deepEqual(boxOf(pictures[0], isWhite), words);
  assert.deepEqual(
    [0, 6, 15, 22].map((index) => boxOf(pictures[index], isRed) !== undefined),
    [false, true, true, false],
  );
});

test('without a canvas, a caption below the page makes the film taller', async (t) => {
  const [picture] = await play(t, BLANK, {
    steps: [{ caption: { text: 'Look', position: 'below', duration: 0.1 } }],
  });
  assert.deepEqual(boxOf(picture, isGreen), [0, 0, 200, 100]);
  assert.ok(boxOf(picture, isWhite)[1] > 100);
});

inBrowsers("cards fade within their time, and leave the page's frames as they were", async (t, browser) => {
  const end = `<body style="margin: 0; background: red"><div id="bar" style="height: 100vh; background: white; animation: grow 1s linear"></div>
    <style>@keyframes grow { from { width: 0 } to { width: 100vw } }</style>
    <script>if (new URLSearchParams(location.search).get('title') !== 'A & <b>') bar.remove()</script>`;
  const page = join(folderWith(t, { 'end.html': end }), 'end.html');
  const wait = { wait: 0.3 };
  const steps = [
    { card: { title: 'One', duration: 1 } },
    wait,
    { card: { title: 'Two', subtitle: 'More' } },
    wait,
    { card: { page, title: 'A & <b>', duration: 1 } },
  ];
  const pictures = await play(t, MOVING, { browser, theme: { card: { background: 'red' } }, steps });
  const plain = await play(t, MOVING, { browser, steps: [wait, wait] });
  assert.equal(pictures.length, 10 + 3 + 25 + 3 + 10);
  assert.ok([10, 11, 12, 38, 39, 40].every((index, place) => areSame(pictures[index], plain[place])));
  const corners = pictures
    .map((each) => each.at(199, 99))
    .map((pixel) => (isRed(pixel) ? 'C' : isGreen(pixel) ? 'p' : '~'));
  assert.equal(corners.join(''), `CCCCCCC~~~ppp~~~~${'C'.repeat(17)}~~~~ppp~~~CCCCCCC`);
  assert.ok(boxOf(pictures[0], isWhite), 'the first frame has the title');
  assert.deepEqual(
    [45, 50].map((index) => boxOf(pictures[index], isWhite)[2]),
    [80, 180],
  );
});

test('open() and workers give the same cards and loop as one browser does', async (t) => {
  const folder = folderWith(t, { 'index.html': MOVING });
  const options = (name) => ({ ...SMALL, input: folder, seamless: true, output: join(folder, name) });
  const card = { title: 'Title', duration: 1.5 };
  const steps = [{ wait: 0.5 }, { card }, { wait: 0.5 }, { card }];
  const captioned = [{ caption: 'Look' }, ...steps];
  const { timeline } = await record({ ...options('a.vtt'), steps: captioned });
  assert.deepEqual(
    timeline.filter(({ kind }) => kind === 'caption').map(({ start, end }) => [start, end]),
    [
      [0, 0.5],
      [2, 2.5],
    ],
  );
  await record({ ...options('one.mkv'), steps });
  await record({ ...options('two.mkv'), steps, workers: 2 });
  const page = await open(options('live.mkv'));
  for (const [name, argument] of steps.flatMap(Object.entries)) await page[name](argument);
  await page.finish();
  const [one, ...others] = ['one.mkv', 'two.mkv', 'live.mkv'].map((name) => decodeVideo(join(folder, name)));
  assert.equal(one.length, 45);
  assert.ok(areSame(one[0], one[44]));
  for (const other of others)
    assert.ok(other.length === 45 && other.every((each, index) => areSame(each, one[index])));
});

test('a seamless film keeps its duration, and only its last half second fades', async (t) => {
  const [looped, plain] = [
    await play(t, MOVING, { duration: 1.2, seamless: true }),
    await play(t, MOVING, { duration: 1.2 }),
  ];
  assert.deepEqual(
    looped.map((each, index) => areSame(each, plain[index])),
    [...Array(7).fill(true), ...Array(5).fill(false)],
  );
  assert.ok(areSame(looped[0], looped.at(-1)));
});

test('--check finds mistakes in canvases and cards', async (t) => {
  const scene = `input: index.html
output: [{ file: a.mp4, canvas: big }, { canvas: 9x9 }]
steps:
  - card: { subtitle: Only }
  - card: { page: gone.html }`;
  const cwd = folderWith(t, { 'index.html': BLANK, 'a.yaml': scene });
  const { code, stderr } = await pagereel(['run', 'a.yaml', '--check'], { cwd });
  assert.equal(code, 2);
  assert.match(
    stderr,
    /:2:.*canvas must be like[^]*:2:.*needs a file[^]*:4:.*needs a title[^]*:5:.*no file "gone.html"/,
  );
  await assert.rejects(record({ input: cwd, canvas: '90x90', outputWidth: 90 }), /Leave one out/);
  await assert.rejects(
    record({ input: cwd, steps: [{ card: { page: 'gone.html' } }] }),
    /steps\[0\].card.page/,
  );
});
