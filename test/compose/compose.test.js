import assert from 'node:assert/strict';
import { test } from 'node:test';
import { composerFor } from '../../dist/compose/index.js';
import { Overlay } from '../../dist/play/cues/overlay.js';
import { readRequest } from '../../dist/scene/request.js';
import { blankPam, pamPixels } from '../../dist/system/images.js';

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

  const { image, pixels } = blankPam(SIZE);
  pixels.fill(255);
  const overlay = Object.assign(new Overlay(SIZE, false), { pointer: { x: 50, y: 20 } });
  const cues = overlay.cuesFor({ x: 0, y: 0, ...SIZE }, { cursor: 'default' });
  overlay.pointer.x = 150;
  const frame = { picture: { image, view: { x: 0, y: 0, scale: 1 } }, cues };
  const compose = composerFor(structuredClone(request), { warn: assert.fail });
  const film = (await compose(frame)).image;
  const at = (x, y) => [...pamPixels(film).subarray((y * film.width + x) * 4)].slice(0, 3);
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
    const { image, pixels } = blankPam({ width: 400, height: 200 });
    for (let at = 0; at < pixels.length; at++)
      pixels[at] = at % 4 === 3 ? 255 : 128 + 100 * Math.sin(at / 50);
    for (let row = 90; row < 110; row++)
      pixels.fill(255, 4 * (400 * row + 150), 4 * (400 * row + 170 + 10 * index));
    overlay.zoom.to = { x: 100, y: 50, factor };
    const frame = {
      picture: { image, view: { x: 0, y: 0, scale: 2 } },
      cues: overlay.cuesFor({ x: 0, y: 0, ...SIZE }, {}),
    };
    const [now, then] = [pamPixels((await compose(frame)).image), pamPixels((await composeOld(frame)).image)];
    const gaps = [...now].map((value, at) => Math.abs(value - then[at]));
    assert.ok(gaps.filter((gap) => gap > 4).length < gaps.length / 200, `frame ${index}`);
    assert.ok(
      gaps.every((gap) => gap < 40),
      `frame ${index}`,
    );
  }
});
