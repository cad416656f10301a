import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as turn } from 'node:timers/promises';
import fc from 'fast-check';
import { Ledger } from '../../dist/record/workers/ledger.js';

test('every part comes out once and in order, within the window, however workers lag and fail', () => {
  const fates = fc.array(fc.record({ turns: fc.nat(4), fails: fc.boolean() }), { maxLength: 40 });
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 4 }),
    fc.nat(15),
    fates,
    async (workers, last, planned) => {
      const [ledger, stop, delivered, script] = [
        new Ledger(2 * workers),
        new AbortController(),
        [],
        [...planned],
      ];
      let furthestAhead = 0;
      const work = async () => {
        for (let earliest = 0; ;) {
          const number = await ledger.claim(earliest, stop.signal);
          earliest = 0;
          if (number === undefined) continue;
          furthestAhead = Math.max(furthestAhead, number - delivered.length);
          const { turns, fails } = script.pop() ?? { turns: 1 };
          for (let each = 0; each < turns; each++) await turn();
          if (fails) ledger.release(number);
          else [earliest] = [number + 1, ledger.finish(number, number, number >= last)];
        }
      };
      const working = Promise.allSettled(Array.from({ length: workers }, work));
      for await (const part of ledger.parts()) delivered.push(part);
      stop.abort();
      await working;
      assert.deepEqual(delivered, [...Array(last + 1).keys()]);
      assert.ok(furthestAhead < 2 * workers);
    },
  );
  return fc.assert(property, { seed: 20, numRuns: 300 });
});
