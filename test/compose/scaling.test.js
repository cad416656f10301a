import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import sharp from 'sharp';
import { layOutCanvas, viewFor } from '../../dist/compose/camera/layout.js';
import { changedBoxes } from '../../dist/compose/scaling/changes.js';
import { Scaler } from '../../dist/compose/scaling/scaler.js';
import { around, overlap, wholeOf } from '../../dist/system/boxes.js';
import { blankImage } from '../../dist/system/images.js';
import { forAll, forAllAsync } from '../support/properties.js';

const between = (min, max) => fc.integer({ min, max });
const sizes = (min, max) => fc.record({ width: between(min, max), height: between(min, max) });
const boxIn = ({ width, height }) =>
  fc
    .record({ x: between(0, width - 1), y: between(0, height - 1) })
    .chain(({ x, y }) =>
      fc
        .record({ width: between(1, width - x), height: between(1, height - y) })
        .map((size) => ({ x, y, ...size })),
    );
const axes = fc
  .tuple(between(-200, 200), between(20, 400), between(0, 12))
  .map(([start, step, blur]) => ({ start: start / 10, step: step / 100, blurAt: () => blur }));

const [SOURCE, TARGET] = [
  { width: 61, height: 47 },
  { width: 33, height: 37 },
];
const scaler = new Scaler({ source: SOURCE, target: TARGET });
const { source, target } = scaler.surfaces;

function fillWithPattern() {
  for (let at = 0; at < source.data.length; at++) source.data[at] = at % 4 === 3 ? 255 : (at * at * 7) % 251;
}

test('a part of a scaled image joins the rest exactly, and nothing else is touched', async () => {
  fillWithPattern();
  await forAllAsync(axes, axes, boxIn(TARGET), async (x, y, part) => {
    await scaler.draw(source, target, wholeOf(TARGET), { x, y }, 'replace');
    const whole = Buffer.from(target.data);
    target.data.fill(0);
    await scaler.draw(source, target, part, { x, y }, 'replace');
    assert.equal(
      target.data.filter((value, at) => at % 4 === 3 && value > 0).length,
      part.width * part.height,
    );
    for (const rest of around(part, wholeOf(TARGET)))
      await scaler.draw(source, target, rest, { x, y }, 'over');
    assert.ok(target.data.equals(whole));
  });
});

test('a flat colour stays the same at any scale and blur, also beyond the edges', async () => {
  source.data.fill(Buffer.of(3, 120, 254, 255));
  await forAllAsync(axes, axes, async (x, y) => {
    await scaler.draw(source, target, wholeOf(TARGET), { x, y }, 'replace');
    assert.ok(target.data.equals(Buffer.alloc(target.data.length, Buffer.of(3, 120, 254, 255))));
  });
});

test("scaling is as sharp as sharp's, and at a scale of 1 it copies", async () => {
  fillWithPattern();
  const [x, y] = ['width', 'height'].map((side) => ({ start: 0, step: SOURCE[side] / TARGET[side] }));
  await scaler.draw(source, target, wholeOf(TARGET), { x, y }, 'replace');
  const wanted = await sharp(Buffer.from(source.data), { raw: { ...SOURCE, channels: 4 } })
    .resize({ ...TARGET, fit: 'fill' })
    .raw()
    .toBuffer();
  const error = wanted.reduce((sum, value, at) => sum + Math.abs(value - target.data[at]), 0) / wanted.length;
  assert.ok(error < 1, `${error} levels apart`);

  const same = { start: 0, step: 1 };
  await scaler.draw(source, target, wholeOf(TARGET), { x: same, y: same }, 'replace');
  assert.deepEqual(target.data.subarray(0, 4 * TARGET.width), source.data.subarray(0, 4 * TARGET.width));
});

test('every pixel that changes is in a changed box, and one pixel gives a narrow box', () => {
  const size = { width: 50, height: 300 };
  forAll(fc.array(boxIn(size), { maxLength: 12 }), (places) => {
    const [before, after] = [blankImage(size), blankImage(size)];
    for (const { data } of [before, after]) data.fill(0);
    for (const { x, y, width } of places) after.data[4 * (y * size.width + x) + (width % 4)] = 1;
    const boxes = changedBoxes(before, after);
    for (const { x, y } of places)
      assert.ok(boxes.some((box) => overlap(box, { x, y, width: 1, height: 1 })));
    if (places.length < 2)
      assert.deepEqual(
        boxes.map(({ width }) => width),
        places.map(() => 1),
      );
  });
});

test("on any canvas the window stands clear of the captions, and the camera shows a zoom's whole subject above them", () => {
  const content = { x: 0, y: 0, width: 640, height: 400 };
  const holds = (outer, inner) =>
    Math.min(
      inner.x - outer.x,
      inner.y - outer.y,
      outer.x + outer.width - inner.x - inner.width,
      outer.y + outer.height - inner.y - inner.height,
    ) > -1.01;
  forAll(
    sizes(200, 2000),
    between(0, 80),
    between(0, 90),
    fc.boolean(),
    boxIn(content),
    (canvas, padding, below, bar, subject) => {
      const layout = layOutCanvas(canvas, content, { padding, bar }, below);
      const { page, window, room, scale } = layout;
      assert.ok(holds(room, window) && holds(wholeOf(canvas), layout.below));
      assert.ok(Math.abs(page.width / scale - content.width) <= 0.5 / scale + 1e-9);
      const view = viewFor({ x: 0, y: 0, factor: 2, subject }, layout, 8);
      const zoom = canvas.width / view.width;
      const shown = {
        x: page.x + subject.x * scale,
        y: page.y + subject.y * scale,
        width: subject.width * scale,
        height: subject.height * scale,
      };
      assert.ok(holds(wholeOf(canvas), view) && holds({ ...view, height: room.height / zoom }, shown));
    },
  );
});
