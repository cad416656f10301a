import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import assert from 'node:assert/strict';
import sharp from 'sharp';
import { Encoder, planEncoding } from '../../dist/encode/index.js';
import { findFfmpeg } from '../../dist/encode/ffmpeg/find.js';
import { ENCODING } from '../../dist/options/encoding.js';
import { parseGroup } from '../../dist/options/parse.js';
import { Job } from '../../dist/system/job.js';

/** Set TEST_FFMPEG to encode with another ffmpeg. The one on the PATH still decodes. */
export const tested = await findFfmpeg(process.env.TEST_FFMPEG);
export const TEAL = [74, 203, 221, 255];
export const SIZE = { width: 96, height: 64 };

/** Test options that skip a test when ffmpeg lacks `encoder`. */
export function needs(encoder) {
  return { skip: !tested.encoders.has(encoder) && `this ffmpeg has no ${encoder} encoder` };
}

export const POSIX = { skip: process.platform === 'win32' && 'needs a POSIX shell or file system' };

/** Writes a shell script to use as ffmpeg. $REAL holds the path of the real ffmpeg. */
export function fakeFfmpeg(script) {
  writeFileSync('ffmpeg', `#!/bin/sh\nREAL='${tested.path}'\n${script}\n`, { mode: 0o755 });
  return './ffmpeg';
}

/** Makes an empty folder the current one until the test ends. */
export function enterScratch(t) {
  const before = process.cwd();
  const folder = mkdtempSync(join(tmpdir(), 'encode 100%d é-'));
  process.chdir(folder);
  t.after(() => {
    process.chdir(before);
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  });
}

/** RGBA pixels, from a function of x and y. */
export function paint(colourAt, { width, height } = SIZE) {
  const data = Buffer.alloc(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) data.set(colourAt(x, y), (y * width + x) * 4);
  }
  return frameOf(data, width, height);
}

function frameOf(data, width, height) {
  const at = (x, y) => [...data.subarray((y * width + x) * 4, (y * width + x + 1) * 4)];
  return { data, width, height, at };
}

/** A teal picture with a black bar whose position encodes `step`. */
export function barAt(step, size = SIZE) {
  return paint((x, y) => (y >= 48 && x >> 3 === step ? [0, 0, 0, 255] : TEAL), size);
}

export function stepOf(frame) {
  return Array.from({ length: frame.width >> 3 }, (_, step) => frame.at(step * 8 + 4, 56)[1] < 100).indexOf(
    true,
  );
}

export function sharpOf({ data, width, height }) {
  return sharp(data, { raw: { width, height, channels: 4 } });
}

export const PACKERS = {
  png: (frame) => sharpOf(frame).png().toBuffer(),
  jpeg: (frame) => sharpOf(frame).jpeg({ quality: 95 }).toBuffer(),
  raw: ({ data }) => data,
};

export function requestFor(
  outputs,
  { fps = 30, per = 1, alpha = false, start = 0, draft = false, ffmpegPath = tested.path, ...options } = {},
) {
  const rate = { numerator: fps, denominator: per };
  return {
    ...parseGroup(ENCODING, options),
    outputs: [outputs].flat(),
    rate,
    alpha,
    start,
    draft,
    ffmpegPath,
  };
}

export async function inJob(work, listeners) {
  const job = new Job(listeners);
  try {
    return await work(job);
  } finally {
    await job.end();
  }
}

export function plan(outputs, options) {
  return inJob(async (job) => ({
    ...(await planEncoding(requestFor(outputs, options), job)),
    warnings: job.warnings.map(({ message }) => message),
  }));
}

/** Encodes `frames`. The same frame twice in a row is passed as the same object. */
export function encode(
  frames,
  outputs,
  { format = 'png', pack = PACKERS[format], sounds = [], chapters = [], beforeCommit, ...options } = {},
) {
  return inJob(async (job) => {
    const { width, height } = frames[0];
    const encoder = new Encoder(
      await planEncoding(requestFor(outputs, options), job),
      { width, height, format },
      job,
    );
    let image;
    for (const [index, frame] of frames.entries()) {
      if (frame !== frames[index - 1])
        image = { format, width: frame.width, height: frame.height, data: await pack(frame, index) };
      await encoder.write(image);
    }
    await encoder.finish({ sounds, chapters });
    beforeCommit?.();
    return {
      written: await encoder.commit(),
      size: encoder.size,
      warnings: job.warnings.map(({ message }) => message),
    };
  });
}

export function ffmpeg(...args) {
  return execFileSync('ffmpeg', ['-v', 'error', '-y', ...args], { maxBuffer: 2 ** 30 });
}

export function probe(file) {
  const args = ['-v', 'error', '-show_streams', '-show_format', '-of', 'json', `file:${file}`];
  const { streams, format } = JSON.parse(execFileSync('ffprobe', args));
  const ofType = (type) => streams.find((stream) => stream.codec_type === type);
  return { video: ofType('video'), audio: ofType('audio'), format };
}

/** Decodes every stored frame of a file. GIF and WebP frames also have their `delay`. */
export async function decode(file, ...inputArgs) {
  if (/\.(gif|webp)$/.test(file)) {
    sharp.cache(false);
    const image = sharp(file, { animated: true });
    const { width, height, pageHeight = height, delay } = await image.metadata();
    const frames = cutFrames(await image.ensureAlpha().raw().toBuffer(), width, pageHeight);
    return frames.map((frame, index) => ({ ...frame, delay: delay?.[index] }));
  }
  const { width, height } = probe(file).video;
  // The input rate replaces the file's own times, so that each stored frame comes out once.
  const output = ['-sws_flags', 'accurate_rnd+full_chroma_int', '-pix_fmt', 'rgba', '-f', 'rawvideo', '-'];
  return cutFrames(ffmpeg(...inputArgs, '-r', '25', '-i', `file:${file}`, ...output), width, height);
}

function cutFrames(raw, width, height) {
  const bytes = width * height * 4;
  return Array.from({ length: raw.length / bytes }, (_, index) =>
    frameOf(raw.subarray(index * bytes, (index + 1) * bytes), width, height),
  );
}

export function assertNear(got, wanted, slack) {
  assert.ok(
    wanted.every((value, index) => Math.abs(got[index] - value) <= slack),
    `${got} is not within ${slack} of ${wanted}`,
  );
}

/** An opaque picture of noise, which no encoder can compress. */
export function noise(seed, size = SIZE) {
  const bytes = createHash('shake128', { outputLength: size.width * size.height * 3 })
    .update(String(seed))
    .digest();
  return paint((x, y) => [...bytes.subarray((y * size.width + x) * 3).subarray(0, 3), 255], size);
}

/** Returns a function that measures the pitch, average level and peak of `file`'s left channel between two times. */
export function listen(file) {
  const raw = ffmpeg('-i', `file:${file}`, '-af', 'pan=mono|c0=c0', '-ar', '48000', '-f', 'f32le', '-');
  const samples = new Float32Array(new Uint8Array(raw).buffer);
  const between = (from, to) => {
    const part = samples.subarray(from * 48_000, to * 48_000);
    const rises = part.filter((value, index) => value > 0 && part[index - 1] <= 0).length;
    return {
      hertz: rises / (to - from),
      level: Math.sqrt(part.reduce((sum, value) => sum + value ** 2, 0) / part.length),
      peak: part.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
    };
  };
  return { between, duration: samples.length / 48_000 };
}

export function chaptersOf(file) {
  const { chapters } = JSON.parse(
    execFileSync('ffprobe', ['-v', 'error', '-show_chapters', '-of', 'json', `file:${file}`]),
  );
  return chapters.map(({ tags, start_time, end_time }) => ({
    text: tags.title,
    start: Number(start_time),
    end: Number(end_time),
  }));
}
