import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as turn } from 'node:timers/promises';
import fc from 'fast-check';
import { ChunkQueue } from '../../dist/record/workers/chunk-queue.js';

test('every chunk comes out once and in order, within the window, however workers lag and fail', () => {
  const fates = fc.array(fc.record({ turns: fc.nat(4), fails: fc.boolean() }), { maxLength: 40 });
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 4 }),
    fc.nat(15),
    fates,
    async (workers, last, planned) => {
      const [queue, stop, delivered, script] = [
        new ChunkQueue(2 * workers),
        new AbortController(),
        [],
        [...planned],
      ];
      let furthestAhead = 0;
      const work = async () => {
        for (let earliest = 0; ;) {
          const number = await queue.claim(earliest, stop.signal);
          earliest = 0;
          if (number === undefined) continue;
          furthestAhead = Math.max(furthestAhead, number - delivered.length);
          const { turns, fails } = script.pop() ?? { turns: 1 };
          for (let each = 0; each < turns; each++) await turn();
          if (fails) queue.release(number);
          else [earliest] = [number + 1, queue.finish(number, number, number >= last)];
        }
      };
      const working = Promise.allSettled(Array.from({ length: workers }, work));
      for await (const chunk of queue.chunks()) delivered.push(chunk);
      stop.abort();
      await working;
      assert.deepEqual(delivered, [...Array(last + 1).keys()]);
      assert.ok(furthestAhead < 2 * workers);
    },
  );
  return fc.assert(property, { seed: 20, numRuns: 300 });
});
