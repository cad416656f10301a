import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import sharp from 'sharp';
import { squaredDistance } from '../../dist/encode/gif/colour.js';
import { NearestColour } from '../../dist/encode/gif/nearest.js';
import { timeline } from '../../dist/encode/gif/timeline.js';
import { GifWriter } from '../../dist/encode/gif/writer.js';
import {
  assertNear,
  barAt,
  decode,
  encode,
  enterScratch,
  noise,
  paint,
  plan,
  probe,
  stepOf,
  TEAL,
} from './support.js';

const SEEDED = { seed: 1, numRuns: 200 };
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

test('identical frames are merged, whether or not they are the same Buffer', async (t) => {
  enterScratch(t);
  const still = barAt(0);
  await encode([...Array(45).fill(still), barAt(0), barAt(1), barAt(2), barAt(2)], 'a.gif', {
    format: 'raw',
  });
  const frames = await decode('a.gif');
  assert.deepEqual(
    frames.map((frame) => [stepOf(frame), frame.delay]),
    [
      [0, 1530],
      [1, 40],
      [2, 60],
    ],
  );
  assert.deepEqual(frames[2].data, barAt(2).data);
});

test('flat colours are exact and still areas do not shimmer, beside thousands of other colours', async (t) => {
  enterScratch(t);
  const size = { width: 160, height: 96 };
  const swatch = (x) => [(x >> 3) * 13, 201 - (x >> 3) * 7, 77, 255];
  const frames = [1, 2, 3].map((seed) => {
    const grain = noise(seed, size);
    return paint((x, y) => (y < 8 ? swatch(x) : y < 48 ? [x, y * 4, 255 - x, 255] : grain.at(x, y)), size);
  });
  await encode(frames, 'a.gif');
  const decoded = await decode('a.gif');
  const rows = ({ data }, count) => data.subarray(0, count * size.width * 4);
  assert.ok(rows(decoded[0], 8).equals(rows(frames[0], 8)));
  assert.ok(decoded.every((frame) => rows(frame, 48).equals(rows(decoded[0], 48))));
});

test('a colour that appears late is in the palette', async (t) => {
  enterScratch(t);
  await encode([noise(1), noise(2), paint(() => TEAL)], 'a.gif');
  assert.deepEqual((await decode('a.gif'))[2].at(5, 5), TEAL);
});

test('a transparent GIF leaves no trail', async (t) => {
  enterScratch(t);
  const frames = [0, 1, 2, 99, 3].map((step) =>
    paint((x, y) => (y > 20 && x >> 3 === step ? TEAL : [9, 9, 9, 100])),
  );
  await encode(frames, 'a.gif', { alpha: true });
  const opaque = ({ data }, least) =>
    data.filter((_, index) => index % 4 === 3).map((alpha) => alpha >= least);
  assert.deepEqual(
    (await decode('a.gif')).map((frame) => opaque(frame, 1)),
    frames.map((frame) => opaque(frame, 128)),
  );
});

test('above 50 fps, only the GIF is lowered', async (t) => {
  enterScratch(t);
  assert.deepEqual((await plan('a.gif', { fps: 60 })).rate, { numerator: 50, denominator: 1 });
  const frames = Array.from({ length: 12 }, (_, step) => barAt(step));
  const { warnings } = await encode(frames, ['a.gif', 'a.mp4'], { fps: 60 });
  assert.match(warnings[0], /"a.gif" is lowered to 50 fps/);
  assert.deepEqual(
    (await decode('a.gif')).map(({ delay }) => delay),
    Array(10).fill(20),
  );
  assert.equal(probe('a.mp4').video.nb_frames, '12');
});

test('--max-size keeps the length, and says what it gave up', async (t) => {
  enterScratch(t);
  const frames = Array.from({ length: 15 }, (_, seed) => noise(seed));
  const { warnings } = await encode(frames, 'a.gif', { maxSize: '15kB', loop: 1 });
  assertNear([statSync('a.gif').size], [13_000], 2000);
  assert.match(warnings[0], /To fit in 15 kB, "a.gif" has \d+x\d+ instead of 96x64, 10 fps instead of 30/);
  assert.equal(sum((await decode('a.gif')).map(({ delay }) => delay)), 500);
  assert.ok(!readFileSync('a.gif').includes('NETSCAPE'));
});

test('any timeline is as long as the recording, with no delay that browsers stretch', () => {
  const rates = fc.record({
    numerator: fc.integer({ min: 1000, max: 240_000 }),
    denominator: fc.constantFrom(1000, 1001),
  });
  const property = fc.property(
    fc.integer({ min: 5, max: 3000 }),
    rates,
    fc.integer({ min: 1, max: 5 }),
    (frames, rate, step) => {
      const showings = [...timeline(frames, rate, step)];
      assertNear(
        [sum(showings.map(({ delay }) => delay))],
        [(100 * frames * rate.denominator) / rate.numerator],
        0.501,
      );
      assert.ok(
        showings.every(
          ({ frame, delay }, n) => delay >= 2 && frame < frames && frame > (showings[n - 1]?.frame ?? -1),
        ),
      );
    },
  );
  fc.assert(property, SEEDED);
});

test('the quick search finds the closest colour', () => {
  const colour = fc.integer({ min: 0, max: 0xffffff });
  const property = fc.property(
    fc.array(colour, { minLength: 1, maxLength: 40 }),
    colour,
    fc.nat(),
    (palette, wanted, guess) => {
      const found = palette[new NearestColour(palette).find(wanted, guess % palette.length)];
      assert.equal(
        squaredDistance(wanted, found),
        Math.min(...palette.map((each) => squaredDistance(wanted, each))),
      );
    },
  );
  fc.assert(property, SEEDED);
});

test('another decoder shows exactly the pictures that the writer was given', async () => {
  const side = fc.integer({ min: 1, max: 120 });
  const property = fc.asyncProperty(
    side,
    side,
    fc.integer({ min: 1, max: 255 }),
    fc.nat(),
    async (width, height, colours, seed) => {
      const palette = Array.from({ length: colours }, (_, entry) => entry + 1);
      const writer = new GifWriter({ width, height }, palette);
      const entries = new Uint8Array(width * height);
      const pieces = [writer.start(0)];
      const pictures = [];
      for (let round = 0; round < 4; round++) {
        const random = noise(seed + round, { width, height }).data;
        const from = round === 0 ? 0 : random[0] % entries.length;
        for (let index = from; index < entries.length >> round; index++)
          entries[index] = random[index * 4 + 1] % (colours + 1);
        pieces.push(writer.add(entries, 5));
        const reds = Buffer.from(entries.map((entry) => (entry === colours ? 0 : entry + 1)));
        if (!pictures.at(-1)?.equals(reds)) pictures.push(reds);
      }
      const gif = sharp(Buffer.concat([...pieces, writer.end()]), { animated: true });
      const rgba = await gif.ensureAlpha().raw().toBuffer();
      const shown = Buffer.alloc(rgba.length / 4).map((_, index) =>
        rgba[index * 4 + 3] ? rgba[index * 4] : 0,
      );
      assert.ok(shown.equals(Buffer.concat(pictures)));
    },
  );
  await fc.assert(property, SEEDED);
});

test('a still that outlasts the longest delay takes several frames', async () => {
  const writer = new GifWriter({ width: 1, height: 1 }, [0]);
  const gif = Buffer.concat([writer.start(0), writer.add(Uint8Array.of(0), 65_536), writer.end()]);
  assert.deepEqual((await sharp(gif, { animated: true }).metadata()).delay, [327_680, 327_680]);
});
