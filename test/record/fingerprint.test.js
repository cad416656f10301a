import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import sharp from 'sharp';
import { fingerprintOf, largestDifference } from '../../dist/record/verify/fingerprint.js';

async function printOf(bytes, width, height) {
  const data = await sharp(bytes, { raw: { width, height, channels: 4 } })
    .png()
    .toBuffer();
  return fingerprintOf({ format: 'png', data, width, height });
}

test('a change of one level in one pixel is found, and placed', async () => {
  const side = fc.integer({ min: 1, max: 70 });
  const property = fc.asyncProperty(side, side, fc.nat(), async (width, height, place) => {
    const bytes = Buffer.from(Array.from({ length: width * height * 4 }, (_, index) => index * 7 + 1));
    const before = await printOf(bytes, width, height);
    assert.equal(largestDifference(before, await printOf(bytes, width, height)), undefined);

    const index = place % bytes.length;
    bytes[index] ^= 1;
    const [x, y] = [(index >> 2) % width, Math.floor((index >> 2) / width)];
    const box = { x: x - (x % 16), y: y - (y % 16), width: 16, height: 16 };
    assert.deepEqual(largestDifference(before, await printOf(bytes, width, height)), box);
  });
  await fc.assert(property, { seed: 20, numRuns: 60 });
});
