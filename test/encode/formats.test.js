import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import {
  assertNear,
  barAt,
  decode,
  encode,
  enterScratch,
  needs,
  noise,
  paint,
  probe,
  stepOf,
} from './support.js';

const COLOURS = [
  [74, 203, 221],
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [255, 255, 255],
  [0, 0, 0],
  [19, 122, 60],
  [250, 240, 10],
];
const swatches = paint((x, y) => [...COLOURS[(y >> 5) * 4 + (x >> 5)], 255], { width: 128, height: 64 });

for (const [file, encoder, options, expected] of [
  ['OUT.MP4', 'libx264', {}, { codec_name: 'h264', profile: 'High' }],
  ['a.m4v', 'libx264', { profile: 'baseline', tune: 'animation' }, { profile: 'Constrained Baseline' }],
  ['a.mov', 'libx264', { codec: 'h264', profile: 'main' }, { profile: 'Main' }],
  ['a.mkv', 'libx264', { codec: 'h264', profile: 'high422' }, { profile: 'High 4:2:2', pix_fmt: 'yuv422p' }],
  ['a.mp4', 'libx264', { profile: 'high444', bitrate: '2M' }, { pix_fmt: 'yuv444p' }],
  ['b.mp4', 'libx264', { pixFmt: 'yuv420p10le' }, { profile: 'High 10' }],
  ['c.mp4', 'libx264', { format: 'jpeg', draft: true }, { pix_fmt: 'yuv420p', color_range: 'tv' }],
  ['a.mp4', 'libx265', { codec: 'h265' }, { codec_tag_string: 'hvc1' }],
  ['a.webm', 'libvpx-vp9', {}, { codec_name: 'vp9', pix_fmt: 'yuv420p' }],
  ['a.mp4', 'libaom-av1', { codec: 'av1' }, { codec_name: 'av1' }],
  ['a.mov', 'prores_aw', {}, { codec_name: 'prores', profile: 'HQ' }],
  ['a.mov', 'prores_ks', { profile: 4444 }, { profile: '4444' }],
]) {
  test(`${file} with ${JSON.stringify(options)} keeps flat colours`, needs(encoder), async (t) => {
    enterScratch(t);
    await encode([swatches, swatches], file, options);
    const { video } = probe(file);
    assert.deepEqual(video, { ...video, ...expected, color_space: 'bt709' });
    const [, frame] = await decode(file);
    COLOURS.forEach((colour, n) => assertNear(frame.at((n % 4) * 32 + 16, (n >> 2) * 32 + 16), colour, 3));
  });
}

for (const [file, encoder, codec] of [
  ['a.mkv', 'ffv1'],
  ['a.mov', 'qtrle'],
  ['a.mp4', 'libx264rgb'],
  ['a.mkv', 'libx265', 'h265'],
  ['a.webm', 'libvpx-vp9'],
  ['a.mkv', 'libaom-av1', 'av1'],
  ['a.webp', 'libwebp_anim'],
  ['a.apng', 'apng'],
]) {
  test(`lossless ${encoder} is exact, with odd sides too`, needs(encoder), async (t) => {
    enterScratch(t);
    const frames = [1, 2, 3].map((seed) => noise(seed, { width: 67, height: 35 }));
    await encode(frames, file, { lossless: true, codec });
    assert.deepEqual(
      (await decode(file)).map(({ data }, n) => data.equals(frames[n].data)),
      [true, true, true],
    );
    // QuickTime Animation and the picture formats hold no colour tags.
    if (/qtrle|webp|apng/.test(encoder)) return;
    const { color_primaries, color_transfer } = probe(file).video;
    assert.deepEqual([color_primaries, color_transfer], ['bt709', 'iec61966-2-1']);
  });
}

const glass = (shift) =>
  paint(
    (x, y) =>
      y > 40 ? [0, 0, 0, 0] : x < 31 + shift ? [255, 0, 0, 128] : x > 60 ? [255, 200, 0, 255] : [0, 0, 0, 0],
    { width: 95, height: 63 },
  );

for (const [file, encoder, options, ...inputArgs] of [
  ['a.webm', 'libvpx-vp9', {}, '-c:v', 'libvpx-vp9'],
  ['b.webm', 'libvpx-vp9', { pageAudio: true, format: 'raw' }, '-c:v', 'libvpx-vp9'],
  ['a.mov', 'prores_ks', {}],
  ['a.mov', 'qtrle', { codec: 'qtrle' }],
  ['a.mkv', 'ffv1', { format: 'raw' }],
  ['a.webp', 'libwebp_anim', {}],
  ['a.apng', 'apng', {}],
  ['%d.png', 'png', {}],
]) {
  test(
    `${file} by ${encoder} has straight alpha and no dark fringe`,
    needs(options.pageAudio ? 'libopus' : encoder),
    async (t) => {
      enterScratch(t);
      await encode([glass(8), glass(0)], file, { alpha: true, ...options });
      const [, frame] = await decode(file, ...inputArgs);
      assertNear(frame.at(10, 10), [255, 0, 0, 128], 4);
      assertNear(frame.at(61, 40), [255, 200, 0, 255], 12);
      assertNear([frame.at(36, 10)[3], frame.at(50, 55)[3]], [0, 0], 2);
    },
  );
}

test('ProRes keeps every level of alpha, at any size', needs('prores_ks'), async (t) => {
  enterScratch(t);
  const veil = paint((x, y) => [200, 100, 50, (x * 37 + y * 101) % 256], { width: 171, height: 37 });
  await encode([veil], 'a.mov', { alpha: true });
  const alphaOf = ({ data }) => data.filter((_, index) => index % 4 === 3);
  assertNear(alphaOf((await decode('a.mov'))[0]), alphaOf(veil), 1);
});

test('--split-alpha writes premultiplied colour and a grey matte', async (t) => {
  enterScratch(t);
  const { written } = await encode([glass(0)], ['pair.mp4', 'whole.apng'], {
    splitAlpha: true,
    pageAudio: true,
  });
  assert.deepEqual(
    written.map(({ path }) => path),
    ['pair.mp4', 'pair.alpha.mp4', 'whole.apng'],
  );
  const [[colour], [matte], [whole]] = await Promise.all(written.map(({ path }) => decode(path)));
  assertNear(colour.at(10, 10), [128, 0, 0], 3);
  assertNear(
    [...matte.at(10, 10).slice(0, 3), matte.at(80, 10)[0], matte.at(50, 55)[0]],
    [128, 128, 128, 255, 0],
    2,
  );
  assert.deepEqual(whole.at(10, 10), [255, 0, 0, 128]);
  assert.equal(probe('pair.alpha.mp4').audio, undefined);
});

for (const runs of [
  [1, 1, 1],
  [20, 1, 1],
  [1, 1, 40],
  [7, 3],
]) {
  test(`a WebP with stills of ${runs} frames has the right length`, needs('libwebp_anim'), async (t) => {
    enterScratch(t);
    const frames = runs.flatMap((length, step) => Array(length).fill(barAt(step)));
    await encode(frames, 'a.webp');
    const delays = (await decode('a.webp')).map(({ delay }) => delay);
    assertNear(
      delays,
      runs.map((length) => (length * 1000) / 30),
      2,
    );
  });
}

test('--loop counts plays in every format that loops', needs('libwebp_anim'), async (t) => {
  enterScratch(t);
  await encode([barAt(0), barAt(1)], ['a.gif', 'a.webp', 'a.apng', 'a.mp4'], { loop: 3 });
  const after = (file, mark, offset) => {
    const bytes = readFileSync(file);
    return bytes[bytes.indexOf(mark) + offset];
  };
  assert.deepEqual(
    [after('a.gif', 'NETSCAPE', 13) + 1, after('a.webp', 'ANIM', 12), after('a.apng', 'acTL', 11)],
    [3, 3, 3],
  );
});

test('metadata stays text', async (t) => {
  enterScratch(t);
  const title = `-y "a=b"; $(c) %d \\ é\n[x]`;
  await encode([barAt(0)], ['a.mp4', 'a.mkv'], { metadata: [`title=${title}`, 'take=2'], pageAudio: true });
  assert.deepEqual([probe('a.mp4').format.tags.title, probe('a.mp4').format.tags.take], [title, '2']);
  assert.equal(probe('a.mkv').format.tags.title, title);
});

test("--ffmpeg-args add to pagereel's own", async (t) => {
  enterScratch(t);
  const ffmpegArgs = `-x264-params "keyint=7:bframes=0" -vf hflip -movflags +write_colr -ar 22050`;
  await encode([barAt(0), barAt(1)], 'a.mp4', { ffmpegArgs, pageAudio: true });
  const bytes = readFileSync('a.mp4');
  assert.deepEqual((await decode('a.mp4')).map(stepOf), [11, 10]);
  assert.ok(bytes.includes('keyint=7') && bytes.indexOf('moov') < bytes.indexOf('mdat'));
  assert.equal(probe('a.mp4').audio.sample_rate, '22050');
});

for (const [file, encoder, options] of [
  ['a.mp4', 'libx264', { pageAudio: true }],
  ['a.mp4', 'libx265', { codec: 'h265' }],
  ['a.webm', 'libvpx-vp9', {}],
]) {
  test(`--max-size fits ${encoder} in two passes`, needs(encoder), async (t) => {
    enterScratch(t);
    const frames = Array.from({ length: 30 }, (_, seed) => noise(seed));
    const { written, warnings } = await encode(frames, file, {
      maxSize: '40kB',
      preset: 'veryfast',
      ...options,
    });
    assert.ok(written[0].bytes <= 40_000 && written[0].bytes > 28_000, `${written[0].bytes} bytes`);
    assert.match(warnings[0], /quality was lowered to a bitrate of \d+k/);
    assert.equal((await decode(file)).length, 30);
  });
}

test('--max-size leaves alone what fits, and fails on what cannot', async (t) => {
  enterScratch(t);
  const frames = [noise(1), noise(2)];
  const { warnings } = await encode(frames, ['a.mp4', 'a.gif'], { maxSize: '1MB' });
  await encode(frames, 'b.mp4');
  assert.deepEqual([warnings, readFileSync('a.mp4')], [[], readFileSync('b.mp4')]);
  for (const file of ['c.mp4', 'c.gif']) {
    await assert.rejects(encode(frames, file, { maxSize: 100 }), /does not fit in --max-size 0.1 kB/);
  }
});
