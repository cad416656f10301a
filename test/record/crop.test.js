import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { readRequest } from '../../dist/scene/request.js';
import { open, record } from '../support/api.js';
import { BROWSERS, capture, decodeVideo } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';

const [LIME, WHITE] = ['0,255,0,255', '255,255,255,255'];
const usual = {
  browser: BROWSERS[0],
  size: '200x160',
  fps: 10,
  refresh: 10,
  crop: { to: '.card', padding: 10 },
};

/** A card that comes late, and is replaced by a larger one further on. Together they span 40,30 to 140,110. */
const PAGE = `<body style="margin: 0"><script>
  const show = (place) => (document.body.innerHTML = '<div class="card" style="position: absolute; background: lime; ' + place + '"></div>');
  setTimeout(show, 150, 'left: 40px; top: 30px; width: 20px; height: 20px');
  setTimeout(show, 350, 'left: 80px; top: 50px; width: 60px; height: 60px');
  setTimeout(show, 550, 'left: 80px; top: 50px; width: 10px; height: 10px');
  fetch('/visit');</script>`;
const site = (t) => serve(t, { '/': PAGE, '/visit': '' });
const sizeOf = ({ width, height }) => `${width}x${height}`;

function assertCropped(pictures) {
  assert.deepEqual([...new Set(pictures.map(sizeOf))], ['120x100']);
  const seen = [
    [0, 10, 10],
    [2, 10, 10],
    [2, 9, 9],
    [4, 109, 89],
    [4, 110, 90],
  ];
  assert.deepEqual(
    seen.map(([frame, x, y]) => String(pictures[frame].at(x, y))),
    [WHITE, LIME, WHITE, LIME, WHITE],
  );
}

test('crop holds an element that comes late, moves and is replaced, in one visit', async (t) => {
  const { origin, requests } = await site(t);
  const { pictures, warnings } = await capture({ ...usual, input: origin, duration: 0.7 });
  assertCropped(pictures);
  assert.deepEqual([warnings, requests.filter(({ url }) => url === '/visit').length], [[], 1]);
});

test('crop works with workers and verify', async (t) => {
  const [{ origin }, output, counted] = [await site(t), join(folderWith(t), 'out.mkv'), []];
  const onProgress = ({ frames, isVerifying }) => isVerifying || counted.push(frames);
  const result = await record({
    ...usual,
    input: origin,
    output,
    duration: 0.8,
    workers: 2,
    verify: true,
    onProgress,
  });
  assertCropped(decodeVideo(output));
  assert.deepEqual(
    [result.verification, result.warnings, counted],
    [{ passed: true }, [], [1, 2, 3, 4, 5, 6, 7, 8]],
  );
});

test('crop works with open() and a zoom, and a screenshot takes the part and the looks that it asks for', async (t) => {
  const [{ origin }, folder] = [await site(t), folderWith(t)];
  const file = (name) => join(folder, name);
  const page = await open({
    ...usual,
    input: origin,
    output: file('out.mkv'),
    frame: { padding: 10, bar: false },
    setup: [{ zoom: 2 }, { zoom: 'out' }],
  });
  t.after(() => page.close());
  await page.wait(0.4);
  await page.move({ target: { x: 110, y: 80 }, duration: 0 });
  await page.screenshot(file('film.png'));
  await page.screenshot({ file: file('page.png'), overlays: false });
  await page.screenshot({ file: file('clean.png'), overlays: false, target: '.card', padding: 30 });
  await page.screenshot({ file: file('part.png'), target: '.card' });
  await page.zoom({ to: { x: 110, y: 80 }, scale: 4, duration: 0.1 });
  await page.finish();
  const [film, alone, clean, part] = ['film', 'page', 'clean', 'part'].map(
    (name) => decodeVideo(file(`${name}.png`))[0],
  );
  assert.deepEqual([film, alone, clean, part].map(sizeOf), ['140x120', '120x100', '120x120', '60x60']);
  assert.deepEqual(
    [String(clean.at(62, 66)), String(clean.at(20, 20)), String(part.at(5, 5))],
    [LIME, WHITE, LIME],
  );
  assert.notEqual(String(part.at(32, 36)), LIME, 'the cursor is missing');
  const frames = decodeVideo(file('out.mkv'));
  assert.deepEqual([String(frames[0].at(30, 90)), String(frames.at(-1).at(30, 90))], [WHITE, LIME]);
});

test('an element that never shows fails, and one that does not fit is warned of', async (t) => {
  const { origin } = await site(t);
  await assert.rejects(
    capture({ ...usual, input: origin, duration: 0.1 }),
    /Cannot crop to ".card": it was in view in no frame/,
  );
  const { pictures, warnings } = await capture({ ...usual, input: origin, size: '120x160', duration: 0.5 });
  assert.equal(sizeOf(pictures[0]), '90x100');
  assert.match(String(warnings), /does not fit in the viewport at its largest/);
});

test('mistakes in crop and screenshot are found without a browser', async () => {
  for (const [options, message] of [
    [{ crop: { padding: 4 } }, /crop must name an element/],
    [{ crop: { to: '.a', padding: -1 } }, /padding must be between/],
    [{ crop: '.a:not(' }, /valid CSS selector/],
    [{ crop: '.a', selector: '.b' }, /crop and --selector each choose/],
    [{ steps: [{ screenshot: { file: 'a.png', padding: 4 } }] }, /padding without a target/],
  ])
    await assert.rejects(readRequest({ input: 'a.html', ...options }), message);
});
