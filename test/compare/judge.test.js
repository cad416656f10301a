import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Judge } from '../../dist/compare/judge/judge.js';
import { coalesce, overlap, wholeOf } from '../../dist/system/boxes.js';
import { blankRaster, changedBoxes, crop, fill, paste } from '../../dist/compare/pixels/raster.js';

const SIZE = { width: 101, height: 75 };
const check = (property) => fc.assert(property, { seed: 6, numRuns: 150 });
const between = (min, max) => fc.integer({ min, max });
const box = fc.record({
  x: between(0, 95),
  y: between(0, 70),
  width: between(1, 40),
  height: between(1, 30),
});
const shape = fc.record({ box, colour: fc.tuple(between(0, 255), between(0, 255), between(0, 255)) });
const shapes = fc.array(shape, { maxLength: 4 });
const rulesOf = (more) => ({ isLenient: false, tolerance: 0, scale: 1, hasAlpha: false, ...more });

function draw(list) {
  const raster = blankRaster(SIZE);
  raster.data.fill(255);
  for (const { box, colour, alpha = 255 } of list) fill(raster, box, Uint8Array.of(...colour, alpha));
  return raster;
}

function frameOf(raster, before, { text = [], ignored = [] } = {}) {
  return {
    raster,
    changed: changedBoxes(before, raster),
    text,
    ignored: [{ selector: 'p', boxes: ignored }],
  };
}

function verdictOn(a, b, rules, more) {
  return new Judge(SIZE, SIZE, rulesOf(rules), 0).judge(
    frameOf(a, undefined, more),
    frameOf(b, undefined, more),
  );
}

test('the changed boxes turn one picture into the next', () => {
  check(
    fc.property(shapes, shapes, (one, other) => {
      const [before, after] = [draw(one), draw(other)];
      for (const each of changedBoxes(before, after)) paste(before, crop(after, each), each.x, each.y);
      return before.data.equals(after.data);
    }),
  );
});

test('gathered boxes are few, apart, and cover all', () => {
  check(
    fc.property(fc.array(box), between(1, 5), (boxes, most) => {
      const merged = coalesce(boxes, most);
      assert.ok(merged.length <= most);
      for (const each of boxes)
        assert.deepEqual(
          merged.flatMap((big) => overlap(big, each) ?? []),
          [{ ...each }],
        );
    }),
  );
});

test('strict judging counts exactly the pixels beyond the tolerance', () => {
  check(
    fc.property(shapes, shapes, between(0, 255), (one, other, tolerance) => {
      const [a, b] = [draw(one), draw(other)];
      const pixels = new Set(
        [...a.data.keys()].filter((at) => Math.abs(a.data[at] - b.data[at]) > tolerance).map((at) => at >> 2),
      );
      assert.equal(verdictOn(a, b, { tolerance }).difference, pixels.size / (SIZE.width * SIZE.height));
    }),
  );
});

test('judging only what changed gives the verdict of judging everything', () => {
  const step = fc.record({ a: shapes, b: shapes, ignored: fc.array(box, { maxLength: 1 }) });
  const rules = fc.record({ isLenient: fc.boolean(), scale: between(1, 3) });
  check(
    fc.property(
      shapes,
      fc.array(step, { maxLength: 3 }),
      rules,
      fc.array(box),
      (ground, steps, given, text) => {
        const judge = new Judge(SIZE, SIZE, rulesOf(given), 0);
        let before = [];
        for (const { a, b, ignored } of steps) {
          const now = [draw([...ground, ...a]), draw(b)];
          const { difference, regions } = judge.judge(
            ...now.map((raster, side) => frameOf(raster, before[side], { text, ignored })),
          );
          const fresh = verdictOn(...now, given, { text, ignored });
          assert.deepEqual([difference, regions], [fresh.difference, fresh.regions]);
          before = now;
        }
      },
    ),
  );
});

test('lenient judging forgives a shape that is a pixel off, but not one that is missing', () => {
  const inner = fc.record({
    x: between(3, 60),
    y: between(3, 40),
    width: between(4, 30),
    height: between(4, 30),
  });
  const colour = fc.tuple(between(0, 235), between(0, 255), between(0, 255));
  check(
    fc.property(
      inner,
      colour,
      between(-1, 1),
      between(-1, 1),
      fc.boolean(),
      (box, colour, right, down, isText) => {
        const differenceTo = (other) =>
          verdictOn(
            draw([{ box, colour }]),
            draw(other),
            { isLenient: true },
            { text: isText ? [wholeOf(SIZE)] : [] },
          ).difference;
        assert.equal(differenceTo([{ box: { ...box, x: box.x + right, y: box.y + down }, colour }]), 0);
        assert.ok(differenceTo([]) > 0);
      },
    ),
  );
});

test('transparency counts, but the colour of what cannot be seen does not', () => {
  const patch = (colour, alpha) => draw([{ box: { x: 20, y: 20, width: 20, height: 20 }, colour, alpha }]);
  for (const isLenient of [false, true]) {
    const differs = (a, b) => verdictOn(a, b, { isLenient, hasAlpha: true }).difference > 0;
    assert.ok(differs(patch([255, 255, 255], 255), patch([255, 255, 255], 0)));
    assert.ok(differs(patch([0, 0, 0], 255), patch([0, 0, 0], 0)));
    assert.ok(!differs(patch([9, 99, 0], 0), patch([0, 0, 0], 0)));
  }
});
