import { open, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { frameTime } from '../../system/rate.js';
import { sizeOf } from '../files/staging.js';
import type { Capture, SoundClip } from '../types.js';
import { BYTES_PER_SAMPLE, decodeSpan, SAMPLE_RATE, spansOf, type Span } from './decode.js';

const BLOCK_SAMPLES = 2 ** 16;

/**
 * Mixes `--audio` and the page's sounds into a raw file exactly as long as the video, and returns its path. ffmpeg's
 * own mixer would need every clip open at once, and all of them on its command line.
 */
export async function mixSound(capture: Capture, pageSounds: SoundClip[], folder: string): Promise<string> {
  const { job, plan, frames } = capture;
  const seconds = frameTime(frames, plan.rate);
  const added = plan.audio && {
    ...plan.audio,
    at: 0,
    duration: seconds,
    rate: 1,
    volume: 1,
    preservesPitch: true,
  };
  const clips = [...(added ? [added] : []), ...pageSounds]
    .map((clip) => cutTo(clip, seconds))
    .filter(({ duration, volume, rate }) => duration > 0 && volume > 0 && rate > 0);
  const path = join(folder, 'sound');
  const decoded = join(folder, 'span');
  const mix = await open(path, 'w+');
  try {
    const samples = toSamples(seconds);
    await mix.truncate(samples * BYTES_PER_SAMPLE);
    for (const span of spansOf(clips)) {
      if (!(await decodeSpan(capture, span, decoded))) continue;
      if (
        span.file === added?.file &&
        (await sizeOf(decoded)) <= toSamples(added.from - span.from) * BYTES_PER_SAMPLE
      ) {
        job.warn('missing-sound', `--audio ends before --start (${added.from} s), so none of it is heard.`);
      }
      await job.guard(addSpan(mix, samples, span, decoded));
    }
  } finally {
    await mix.close();
  }
  await rm(decoded, { force: true });
  return path;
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

async function addSpan(mix: FileHandle, mixSamples: number, span: Span, decoded: string): Promise<void> {
  const source = await open(decoded);
  try {
    for (const { at, from, duration, volume } of span.clips) {
      const [start, end] = [toSamples(at), Math.min(mixSamples, toSamples(at + duration))];
      const offset = toSamples((from - span.from) / span.rate) - start;
      for (let position = start; position < end; position += BLOCK_SAMPLES) {
        const samples = Math.min(BLOCK_SAMPLES, end - position);
        const sound = await readSamples(source, position + offset, samples);
        const sum = (await readSamples(mix, position, samples)).map(
          (value, index) => value + volume * sound[index]!,
        );
        await writeSamples(mix, position, sum);
      }
    }
  } finally {
    await source.close();
  }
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
