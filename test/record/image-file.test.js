import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { ImageFile } from '../../dist/play/image-file.js';
import { Job } from '../../dist/system/job.js';
import { forAll } from '../support/properties.js';

test('a file of images gives back what it was given, in any order, and a repeat as the same image', (t) => {
  const job = new Job();
  t.after(() => job.end());
  const file = new ImageFile(job.stack);
  const runs = fc.array(fc.tuple(fc.nat(2), fc.integer({ min: 1, max: 30 })), { minLength: 1, maxLength: 4 });
  const images = fc.array(fc.tuple(fc.constantFrom('raw', 'raw', 'png'), runs, fc.nat(1), fc.boolean()));
  forAll(fc.integer({ min: 1, max: 9 }), images, (width, all) => {
    const given = all.flatMap(([format, pattern, last, isRepeated]) => {
      const pixels = Buffer.concat(pattern.map(([shade, count]) => Buffer.alloc(4 * count, shade)));
      const data = Buffer.alloc(4 * width * 70, pixels).fill(last, 4 * width * 70 - 1);
      return Array(isRepeated ? 2 : 1).fill({ format, width, height: 70, data });
    });
    const read = given.map((image) => file.add({ ...image })).map((stored) => file.get(stored));
    for (const [at, { format, width, height, data }] of [...read.entries()].reverse()) {
      assert.deepEqual({ format, width, height, data }, given[at]);
      if (given[at] === given[at - 1]) assert.equal(read[at], read[at - 1]);
    }
  });
});
