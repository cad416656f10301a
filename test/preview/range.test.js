import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { rate, time } from '../../dist/options/time-values.js';
import { flagsFor, Range } from '../../dist/preview/scrubber/range.js';
import { frameCount, perSecond } from '../../dist/system/rate.js';
import { Timeline } from '../../dist/system/timeline.js';

test("a range's flags give its frames, through the same ticks and never early", () => {
  const rates = fc.constantFrom(...['24', '30', '60', '29.97', '30000/1001', '7'].map(rate.parse));
  const [firsts, counts] = [fc.integer({ min: 0, max: 2000 }), fc.integer({ min: 1, max: 9000 })];
  fc.assert(
    fc.property(rates, firsts, counts, (rate, first, frames) => {
      const fps = perSecond(rate);
      const [, start, , duration] = flagsFor(first / fps, frames, fps).split(' ');
      assert.equal(frameCount(time.parse(duration), rate), frames);
      const timeline = (start) => new Timeline({ rate, speed: 1, refresh: 60, start });
      const ticks = [...timeline(time.parse(start)).ticksUpTo(0)];
      assert.equal(ticks.length, first * timeline(0).ticksPerFrame + 1);
      const late = ticks.at(-1).seconds - first / fps;
      assert.ok(late > -1e-10 && late < 1e-9, `${start} is off by ${late}`);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a range follows the length where it was not chosen, and stays on the timeline', () => {
  const range = new Range();
  const within = (end, total = end, fps = 10) => Object.values(range.within({ first: 0, end }, total, fps));
  range.choose('first', 10, 10);
  assert.deepEqual(
    [within(20), within(40), within(5), within(40, 40, 20)],
    [
      [10, 20],
      [10, 40],
      [4, 5],
      [20, 40],
    ],
  );
  range.choose('end', 30, 10);
  assert.deepEqual(
    [within(40), within(20)],
    [
      [10, 30],
      [10, 20],
    ],
  );
  range.choose('end', 6, 10);
  assert.deepEqual(within(40), [0, 6]);
});
