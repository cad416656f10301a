import type { Readable } from 'node:stream';
import { RecordingError } from '../../system/errors.js';
import { conversionFilters, PREMULTIPLY, UNPREMULTIPLY } from '../ffmpeg/filters.js';
import { replayArguments, type Branch } from '../ffmpeg/graph.js';
import { expectSuccess, startFfmpeg } from '../ffmpeg/process.js';
import type { Capture, Output, Size } from '../types.js';
import { CLEAR } from './colour.js';
import { timeline } from './timeline.js';

/** A run of identical frames. `delay` is its length in hundredths of a second. */
export interface Still {
  /** Colours, packed as in `colour.ts`. The array is reused for the next still. */
  pixels: Int32Array;
  delay: number;
  frames: number;
}

/** Decodes the captured frames again at `size`, keeping one frame in `step`, with identical frames merged. */
export async function* replay(
  capture: Capture,
  output: Output,
  size: Size,
  step: number,
): AsyncGenerator<Still> {
  const { job, plan, picture, frames } = capture;
  const branch: Branch = {
    filters: (repeat, label) => [
      ...conversionFilters(output, picture, repeat, label),
      ...resizing(picture, size),
    ],
    options: [
      ['-pix_fmt', 'rgba'],
      ['-f', 'rawvideo'],
    ],
    url: 'pipe:1',
  };
  const child = startFfmpeg(job, plan.ffmpeg, ['-xerror', ...replayArguments(capture, branch)]);
  try {
    const shownFrames = timeline(frames, plan.rate, step);
    const held = Buffer.alloc(size.width * size.height * 4);
    const still: Still = { pixels: new Int32Array(size.width * size.height), delay: 0, frames: 0 };
    let shown = shownFrames.next();
    let decoded = 0;
    for await (const rgba of inPieces(child.stdout, held.length)) {
      job.signal.throwIfAborted();
      if (shown.done || shown.value.frame !== decoded++) continue;
      if (still.frames === 0 || !rgba.equals(held)) {
        if (still.frames > 0) yield still;
        rgba.copy(held);
        pack(held, still.pixels, output.layer === 'transparent');
        still.delay = still.frames = 0;
      }
      still.delay += shown.value.delay;
      still.frames++;
      shown = shownFrames.next();
    }
    await expectSuccess(job, child);
    if (!shown.done) throw new RecordingError(`ffmpeg gave back ${decoded} of ${frames} frames for the GIF.`);
    yield still;
  } finally {
    await child.stop(0);
  }
}

/** Scales with premultiplied alpha, so that the black of transparent pixels does not darken the edges. */
function resizing(from: Size, { width, height }: Size): string[] {
  if (from.width === width && from.height === height) return [];
  return [`format=gbrap,${PREMULTIPLY},scale=${width}:${height}:flags=area+accurate_rnd,${UNPREMULTIPLY}`];
}

/** Splits a stream into pieces of `bytes` bytes. The same buffer is reused for every piece. */
async function* inPieces(stream: Readable, bytes: number): AsyncGenerator<Buffer> {
  const piece = Buffer.alloc(bytes);
  let filled = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    for (let used = 0; used < chunk.length;) {
      const copied = chunk.copy(piece, filled, used);
      used += copied;
      filled = (filled + copied) % bytes;
      if (filled === 0) yield piece;
    }
  }
}

function pack(rgba: Buffer, pixels: Int32Array, keepsAlpha: boolean): void {
  const words = new Int32Array(rgba.buffer, rgba.byteOffset, pixels.length);
  for (let index = 0; index < pixels.length; index++) {
    // Alpha is the top byte, so a pixel that is at least half opaque is negative.
    const word = words[index]!;
    pixels[index] = keepsAlpha && word >= 0 ? CLEAR : word & 0xffffff;
  }
}
