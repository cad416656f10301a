import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { BAND_ROWS, lasting, Recycler, redrawn } from '../../dist/system/bands.js';
import { forAll } from '../support/properties.js';

test('a redrawn image has the new rows, shares the other bands, and leaves earlier images as they were', () => {
  const size = { width: 1, height: 3 * BAND_ROWS + 5 };
  const change = fc.record({ y: fc.nat(size.height - 1), shade: fc.nat(2) });
  forAll(fc.array(fc.array(change, { maxLength: 3 })), (frames) => {
    const screen = Buffer.alloc(4 * size.height);
    const read = (pixels, { y }) => screen.copy(pixels, 0, 4 * y);
    const made = [{ image: redrawn(undefined, size, [], read), expected: Buffer.from(screen) }];
    for (const changes of frames) {
      const last = made.at(-1);
      for (const { y, shade } of changes) screen[4 * y] = shade;
      const boxes = changes.map(({ y }) => ({ x: 0, y, width: 1, height: 1 }));
      const image = redrawn(last.image, size, boxes, read);
      assert.equal(image === last.image, screen.equals(last.expected));
      for (const [index, band] of image.bands.entries())
        assert.equal(band === last.image.bands[index], band.equals(last.image.bands[index]));
      made.push({ image, expected: Buffer.from(screen) });
    }
    for (const { image, expected } of made) assert.deepEqual(image.data, expected);
  });
});

test('the memory of a replaced band is used again, but never behind the back of an earlier image', async () => {
  const size = { x: 0, y: 0, width: 1, height: 1 };
  const next = (last, shade) => redrawn(last, size, [size], (pixels) => pixels.fill(shade));
  const [recycler, first] = [new Recycler(), next(undefined, 1)];
  const [second, { buffer }] = [next(first, 2), first.bands[0]];
  const kept = lasting(second);
  for (const image of [first, second]) await recycler.after([image]);
  const third = next(second, 3);
  assert.equal(third.bands[0].buffer, buffer);
  assert.throws(() => first.data, /recycled/);
  await recycler.after([third]);
  assert.deepEqual([next(third, 4).data[0], third.data[0], kept.data[0]], [4, 3, 2]);
});

test('an image keeps no earlier one alive', async () => {
  setFlagsFromString('--expose-gc');
  const size = { x: 0, y: 0, width: 1, height: 1 };
  let image = redrawn(undefined, size, [], (pixels) => pixels.fill(1));
  const first = new WeakRef(image);
  image = redrawn(image, size, [size], (pixels) => pixels.fill(2));
  await nextTurn();
  runInNewContext('gc')();
  assert.deepEqual([first.deref(), image.data[0]], [undefined, 2]);
});
