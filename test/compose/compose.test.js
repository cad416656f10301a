import assert from 'node:assert/strict';
import { test } from 'node:test';
import { composerFor } from '../../dist/compose/index.js';
import { Overlay } from '../../dist/play/cues/overlay.js';
import { readRequest } from '../../dist/scene/request.js';
import { blankImage } from '../../dist/system/images.js';

const SIZE = { width: 200, height: 100 };

test('a request and its cues are plain data, from which the film is composed with no browser', async () => {
  const request = await readRequest({
    input: 'a.html',
    grid: 'localhost:4444',
    date: new Date(0),
    click: '#a',
    onFrame: () => {},
    server: 'npm start',
    steps: [{ click: 'Save' }, { caption: 'Saved' }],
    frame: { padding: 10, bar: false, radius: 0, background: 'blue' },
    theme: { font: 'Inter', cursor: { color: 'red' } },
  });
  assert.deepEqual(structuredClone(request), request);

  const image = blankImage(SIZE);
  const pixels = image.data;
  pixels.fill(255);
  const overlay = Object.assign(new Overlay(SIZE, false), { pointer: { x: 50, y: 20 } });
  const cues = overlay.cuesFor({ x: 0, y: 0, ...SIZE }, { cursor: 'default' });
  overlay.pointer.x = 150;
  const frame = { picture: { image, view: { x: 0, y: 0, scale: 1 } }, cues };
  const compose = composerFor(structuredClone(request), { warn: assert.fail });
  const film = (await compose(frame)).image;
  const at = (x, y) => [...film.data.subarray((y * film.width + x) * 4)].slice(0, 3);
  assert.deepEqual([film.width, film.height], [220, 120]);
  assert.deepEqual(
    [at(10 + 53, 10 + 30), at(10 + 153, 10 + 30)],
    [
      [255, 0, 0],
      [255, 255, 255],
    ],
  );
  assert.equal((await compose({ ...frame, cues: structuredClone(cues) })).image, film);
});

test('a window with a zoom and a caption looks as it does in baselines of version 1, but for rounding', async () => {
  const request = await readRequest({
    input: 'a.html',
    zoom: 'auto',
    frame: true,
    steps: [{ caption: 'Look' }],
  });
  const old = { ...request, looks: { ...request.looks, matchesOldBaselines: true } };
  const [compose, composeOld] = [request, old].map((each) => composerFor(each, { warn: assert.fail }));
  const overlay = Object.assign(new Overlay(SIZE, false), { caption: { text: 'Look' } });
  for (const [index, factor] of [1, 1, 1.7, 1.7].entries()) {
    const image = blankImage({ width: 400, height: 200 });
    const pixels = image.data;
    for (let at = 0; at < pixels.length; at++)
      pixels[at] = at % 4 === 3 ? 255 : 128 + 100 * Math.sin(at / 50);
    for (let row = 90; row < 110; row++)
      pixels.fill(255, 4 * (400 * row + 150), 4 * (400 * row + 170 + 10 * index));
    overlay.zoom.to = { x: 100, y: 50, factor };
    const frame = {
      picture: { image, view: { x: 0, y: 0, scale: 2 } },
      cues: overlay.cuesFor({ x: 0, y: 0, ...SIZE }, {}),
    };
    const [now, then] = [(await compose(frame)).image.data, (await composeOld(frame)).image.data];
    const gaps = [...now].map((value, at) => Math.abs(value - then[at]));
    assert.ok(gaps.filter((gap) => gap > 4).length < gaps.length / 200, `frame ${index}`);
    assert.ok(
      gaps.every((gap) => gap < 40),
      `frame ${index}`,
    );
  }
});

test('a frame comes out the same whether the frames before it were drawn or skipped', async () => {
  for (const canvas of [undefined, '200x120']) {
    const steps = [{ caption: 'Look' }, { click: 'Go' }];
    const request = await readRequest({ input: 'a.html', frame: true, zoom: 'auto', canvas, steps });
    const [all, last] = [1, 2].map(() => composerFor(request, { warn: assert.fail }));
    const overlay = Object.assign(new Overlay(SIZE, false), { caption: { text: 'Look' }, hasPointed: true });
    for (let index = 0; index < 12; index++) {
      const image = blankImage({ width: 400, height: 200 });
      image.data.fill(255).fill(Buffer.of(0, 9 * index, 0, 255), 1600 * 15 * index, 1600 * 17 * index);
      overlay.pointer = { x: 100, y: Math.min(90, 20 * index) };
      overlay.zoom.to = { x: 100, y: 50, factor: 1 + Math.min(index, 6) / 20 };
      overlay.pass(0.1);
      const cues = overlay.cuesFor({ x: 0, y: 0, ...SIZE }, { cursor: 'default' });
      const frame = { picture: { image, view: { x: 0, y: 0, scale: 2 } }, cues };
      const isSkipped = index % 4 !== 3;
      const [expected, got] = [await all(frame), await last(frame, isSkipped)];
      assert.ok(isSkipped || got.image.data.equals(expected.image.data), `${canvas}, frame ${index}`);
    }
  }
});
