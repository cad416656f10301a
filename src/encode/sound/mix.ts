import { open, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { frameTime } from '../../system/rate.js';
import { sizeOf } from '../files/staging.js';
import type { Capture, SoundClip } from '../types.js';
import { BYTES_PER_SAMPLE, decodeSpan, SAMPLE_RATE, spansOf, type Span } from './decode.js';
import { limiterGains, musicGains, POINTS_PER_SECOND } from './gain.js';

const BLOCK_SAMPLES = 2 ** 16;
const SAMPLES_PER_POINT = SAMPLE_RATE / POINTS_PER_SECOND;

/** A file of raw samples, and how many it holds. */
interface Mix {
  file: FileHandle;
  samples: number;
}

/**
 * Mixes `--audio` and the clips into a raw file exactly as long as the video, and returns its path. ffmpeg's
 * own mixer would need every clip open at once, and all of them on its command line.
 */
export async function mixSound(capture: Capture, given: SoundClip[], folder: string): Promise<string> {
  const { job, plan, frames } = capture;
  const seconds = frameTime(frames, plan.rate);
  const clips = given
    .map((clip) => cutTo(clip, seconds))
    .filter(({ duration, volume, rate }) => duration > 0 && volume > 0 && rate > 0);
  const speech = clips.filter(({ source }) => source === 'speech');
  const path = join(folder, 'sound');
  const decoded = join(folder, 'span');
  const mix = { file: await open(path, 'w+'), samples: toSamples(seconds) };
  try {
    await mix.file.truncate(mix.samples * BYTES_PER_SAMPLE);
    await addMusic(capture, mix, speech, decoded);
    for (const span of spansOf(clips))
      if (await decodeSpan(capture, span, decoded)) await job.guard(addSpan(mix, span, decoded));
    // Voices come at full scale, and leave no room for anything else.
    if (speech.length > 0) await job.guard(applyGains(mix, limiterGains(await job.guard(peaksOf(mix)))));
  } finally {
    await mix.file.close();
  }
  await rm(decoded, { force: true });
  return path;
}

/** The mix must still be empty, because all of it is faded and ducked. */
async function addMusic(capture: Capture, mix: Mix, speech: SoundClip[], decoded: string): Promise<void> {
  const { job, plan } = capture;
  if (!plan.audio) return;
  const { file, from, volume } = plan.audio;
  const duration = mix.samples / SAMPLE_RATE;
  const span = spansOf([
    { source: 'music', file, at: 0, from, duration, rate: 1, volume, preservesPitch: true },
  ])[0]!;
  await decodeSpan(capture, span, decoded);
  const heard = (await sizeOf(decoded)) / BYTES_PER_SAMPLE - toSamples(from - span.from);
  if (heard <= 0)
    return job.warn('missing-sound', `--audio ends before --start (${from} s), so none of it is heard.`);
  await job.guard(addSpan(mix, span, decoded));
  await job.guard(applyGains(mix, musicGains(plan.audio, Math.min(duration, heard / SAMPLE_RATE), speech)));
}

function cutTo(clip: SoundClip, seconds: number): SoundClip {
  const early = Math.max(0, -clip.at);
  const at = clip.at + early;
  return {
    ...clip,
    at,
    from: clip.from + early * clip.rate,
    duration: Math.min(clip.duration - early, seconds - at),
  };
}

async function addSpan(mix: Mix, span: Span, decoded: string): Promise<void> {
  const source = await open(decoded);
  try {
    for (const { at, from, duration, volume } of span.clips) {
      const [start, end] = [toSamples(at), Math.min(mix.samples, toSamples(at + duration))];
      const offset = toSamples((from - span.from) / span.rate) - start;
      for (let position = start; position < end; position += BLOCK_SAMPLES) {
        const samples = Math.min(BLOCK_SAMPLES, end - position);
        const sound = await readSamples(source, position + offset, samples);
        const sum = (await readSamples(mix.file, position, samples)).map(
          (value, index) => value + volume * sound[index]!,
        );
        await writeSamples(mix.file, position, sum);
      }
    }
  } finally {
    await source.close();
  }
}

async function applyGains(mix: Mix, gains: Float32Array): Promise<void> {
  if (gains.every((gain) => gain === 1)) return;
  for await (const { position, values } of blocksOf(mix)) {
    for (let index = 0; index < values.length; index++) {
      const place = (position + (index >> 1)) / SAMPLES_PER_POINT;
      const point = Math.floor(place);
      const [before, after] = [gains[point] ?? 0, gains[point + 1] ?? 0];
      values[index]! *= before + (after - before) * (place - point);
    }
    await writeSamples(mix.file, position, values);
  }
}

async function peaksOf(mix: Mix): Promise<Float32Array> {
  const peaks = new Float32Array(Math.ceil(mix.samples / SAMPLES_PER_POINT));
  for await (const { position, values } of blocksOf(mix)) {
    for (let index = 0; index < values.length; index++) {
      const point = Math.floor((position + (index >> 1)) / SAMPLES_PER_POINT);
      peaks[point] = Math.max(peaks[point]!, Math.abs(values[index]!));
    }
  }
  return peaks;
}

async function* blocksOf({ file, samples }: Mix): AsyncGenerator<{ position: number; values: Float32Array }> {
  for (let position = 0; position < samples; position += BLOCK_SAMPLES)
    yield {
      position,
      values: await readSamples(file, position, Math.min(BLOCK_SAMPLES, samples - position)),
    };
}

/** Samples past the end of the file are read as silence. */
async function readSamples(file: FileHandle, position: number, samples: number): Promise<Float32Array> {
  const values = new Float32Array(samples * 2);
  await file.read(values, 0, values.byteLength, position * BYTES_PER_SAMPLE);
  return values;
}

async function writeSamples(file: FileHandle, position: number, values: Float32Array): Promise<void> {
  const bytes = new Uint8Array(values.buffer);
  // On a full disk, the first write is only partial. The next one throws the error.
  for (let done = 0; done < bytes.length;) {
    done += (await file.write(bytes, done, bytes.length - done, position * BYTES_PER_SAMPLE + done))
      .bytesWritten;
  }
}

function toSamples(seconds: number): number {
  return Math.round(seconds * SAMPLE_RATE);
}
