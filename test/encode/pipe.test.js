import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Encoder, planEncoding } from '../../dist/encode/index.js';
import { redrawn } from '../../dist/system/bands.js';
import {
  assertNear,
  barAt,
  decode,
  encode,
  enterScratch,
  ffmpeg,
  inJob,
  noise,
  paint,
  probe,
  requestFor,
  sharpOf,
  stepOf,
  TEAL,
} from './support.js';

/** Makes frames from pairs of a bar's position and the number of frames for which it stays there. */
const holding = (runs) => runs.flatMap(([step, frames]) => Array(frames).fill(barAt(step)));

test('the default is BT.709 H.264 with its index at the front', async (t) => {
  enterScratch(t);
  const { written, warnings } = await encode(
    holding([
      [0, 2],
      [1, 1],
    ]),
    'out.mp4',
  );
  const { video } = probe('out.mp4');
  const bytes = readFileSync('out.mp4');
  assert.deepEqual(
    [
      video.codec_name,
      video.pix_fmt,
      video.color_space,
      video.color_primaries,
      video.color_transfer,
      video.color_range,
    ],
    ['h264', 'yuv420p', 'bt709', 'bt709', 'iec61966-2-1', 'tv'],
  );
  assert.ok(bytes.indexOf('moov') < bytes.indexOf('mdat'));
  assert.deepEqual(written, [{ path: 'out.mp4', bytes: bytes.length }]);
  assert.deepEqual(warnings, []);
});

for (const format of ['png', 'raw', 'jpeg']) {
  test(`${format} frames keep their place and colour through repeats`, async (t) => {
    enterScratch(t);
    const frames = holding([
      [0, 3],
      [1, 1],
      [2, 2],
      [3, 31],
      [4, 32],
      [5, 70],
      [6, 1],
      [7, 5],
    ]);
    await encode(frames, ['out.mp4', 'out.mkv'], { format, fps: 30000, per: 1001 });
    for (const file of ['out.mp4', 'out.mkv']) {
      const decoded = await decode(file);
      assert.deepEqual(decoded.map(stepOf), frames.map(stepOf));
      assertNear(decoded.at(-1).at(20, 20), TEAL, 3);
    }
    const { r_frame_rate, avg_frame_rate, nb_frames } = probe('out.mp4').video;
    assert.deepEqual([r_frame_rate, avg_frame_rate, nb_frames], ['30000/1001', '30000/1001', '145']);
  });
}

for (const [frames, fps, per] of [
  [1, 30, 1],
  [2, 240, 1],
  [3, 1, 1],
  [33, 2997, 100],
]) {
  test(`a still picture lasts ${frames} frames at ${fps}/${per} fps`, async (t) => {
    enterScratch(t);
    await encode(holding([[0, frames]]), 'out.mp4', { fps, per });
    const { nb_frames, duration } = probe('out.mp4').video;
    assertNear([Number(nb_frames), Number(duration)], [frames, (frames * per) / fps], 0.002);
  });
}

for (const first of [0, 1]) {
  test(`PNGs may switch from ${first ? 'RGBA' : 'RGB'} and carry colour chunks`, async (t) => {
    enterScratch(t);
    const frames = holding([
      [0, 3],
      [1, 1],
      [2, 1],
      [3, 3],
      [4, 2],
    ]);
    const pack = (frame) => {
      const image = sharpOf(frame).withMetadata({ density: 144 });
      return (stepOf(frame) % 2 === first ? image.removeAlpha() : image).png().toBuffer();
    };
    await encode(frames, ['out.mp4', 'out.mkv', 'out.apng', '%d.png'], { pack });
    assert.deepEqual((await decode('out.mp4')).map(stepOf), frames.map(stepOf));
    for (const file of ['out.mkv', 'out.apng', '%d.png']) {
      assert.deepEqual(
        (await decode(file)).map(({ data }) => data),
        frames.map(({ data }) => data),
      );
    }
    assert.ok(!readFileSync('0.png').includes('iCCP'));
  });
}

test('odd sides repeat the last row and column', async (t) => {
  enterScratch(t);
  const edged = paint(
    (x, y) =>
      Array(3)
        .fill(x === 32 || y === 20 ? 255 : 0)
        .concat(255),
    { width: 33, height: 21 },
  );
  const { size } = await encode([edged], ['out.mp4', 'out.mkv'], { crf: 1 });
  const [frame] = await decode('out.mp4');
  assert.deepEqual([size, frame.width, frame.height], [{ width: 34, height: 22 }, 34, 22]);
  assertNear(
    [31, 32, 33].map((x) => frame.at(x, 5)[0]),
    [0, 255, 255],
    3,
  );
  assertNear(
    [19, 20, 21].map((y) => frame.at(5, y)[0]),
    [0, 255, 255],
    3,
  );
  assert.deepEqual((await decode('out.mkv'))[0].data, edged.data);
});

test('raw pixels arrive exactly, however long a row is', async (t) => {
  enterScratch(t);
  for (const width of [333, 16_383, 16_384]) {
    const frames = [1, 2].map((seed) => noise(seed, { width, height: 2 }));
    await encode(frames, 'out.apng', { format: 'raw' });
    assert.deepEqual(
      (await decode('out.apng')).map(({ data }, n) => data.equals(frames[n].data)),
      [true, true],
    );
  }
});

test('one pixel is enough', async (t) => {
  enterScratch(t);
  const dot = paint(() => TEAL, { width: 1, height: 1 });
  await encode([dot, dot, dot], 'out.mp4');
  assertNear((await decode('out.mp4'))[2].at(1, 1), TEAL, 3);
});

test("yuv420p has ffmpeg's own colours, and is the same from PNGs as from raw frames that share bands", async (t) => {
  enterScratch(t);
  const size = { width: 38, height: 70 };
  const frames = [1, 2].map((seed) => {
    // Stripes of two pixels, so that the filter for chroma plays no part.
    const [colours, data] = [noise(seed, size).data, Buffer.alloc(4 * 38 * 70)];
    for (let at = 0; at < 38 * 70; at++)
      colours.copy(data, 4 * at, 4 * ((at % 38) & ~1), 4 * ((at % 38) & ~1) + 4);
    return { ...size, data };
  });
  frames.push({
    ...size,
    data: Buffer.concat([frames[0].data.subarray(0, 4 * 38 * 64), frames[1].data.subarray(4 * 38 * 64)]),
  });
  const options = { codec: 'h264', crf: 0 };
  const planesOf = (file, ...filter) =>
    ffmpeg('-i', file, ...filter, '-pix_fmt', 'yuv420p', '-f', 'rawvideo', '-');
  await encode(frames, 'png.mkv', options);
  await inJob(async (job) => {
    const encoder = new Encoder(
      await planEncoding(requestFor('raw.mkv', options), job),
      { ...size, format: 'raw' },
      job,
    );
    let image;
    for (const { data } of frames) {
      image = redrawn(image, size, [{ x: 0, y: 0, ...size }], (pixels, { y }) =>
        data.copy(pixels, 0, 4 * 38 * y),
      );
      await encoder.write(image);
    }
    await encoder.finish();
    await encoder.commit();
  });
  assert.ok(planesOf('png.mkv').equals(planesOf('raw.mkv')));

  await encode(frames.slice(0, 2), 'rgb.mkv', { codec: 'ffv1' });
  const own = planesOf(
    'rgb.mkv',
    '-vf',
    'scale=out_color_matrix=bt709:out_range=tv:flags=neighbor+accurate_rnd',
  );
  assertNear([...planesOf('raw.mkv').subarray(0, own.length)], [...own], 1);
});
