import { open, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { RecordingError } from '../../system/errors.js';
import { describeSize } from '../describe-size.js';
import type { Staged } from '../files/staging.js';
import type { Capture, Output } from '../types.js';
import { ColourHistogram } from './colour-histogram.js';
import { choosePalette } from './palette.js';
import { bestQuality, describeLosses, lowerQualities, type Quality } from './qualities.js';
import { Quantiser } from './quantiser.js';
import { replay } from './replay.js';
import { GifWriter } from './writer.js';

/** Reads the frames once to choose a palette, and again for each quality that is tried. Returns the GIF's path. */
export async function makeGif(capture: Capture, { output, folder, file }: Staged): Promise<string> {
  const { job, plan, picture } = capture;
  const { destination, maxSize: limit = Infinity } = output;
  const histogram = new ColourHistogram(picture);
  for await (const still of replay(capture, output, picture, 1)) histogram.add(still);

  const palettes = new Map<number, number[]>();
  const attempt = async (quality: Quality): Promise<boolean> => {
    const palette = palettes.get(quality.colours) ?? choosePalette(histogram, quality.colours);
    palettes.set(quality.colours, palette);
    const candidate = join(folder, 'candidate');
    const fits = await writeWithin(limit, candidate, gifBytes(capture, output, palette, quality));
    if (fits) await rename(candidate, file);
    return fits;
  };
  if (await attempt(bestQuality(picture))) return file;

  const quality = await firstThatFits(lowerQualities(picture, plan.rate), attempt);
  if (!quality) {
    throw new RecordingError(
      `"${destination.given}" does not fit in --max-size ${describeSize(limit)}, even at a tenth of its width. ` +
        'Raise the limit, record less, or write an .mp4.',
    );
  }
  job.warn(
    'quality-lowered',
    `To fit in ${describeSize(limit)}, "${destination.given}" has ${describeLosses(quality, picture, plan.rate)}.`,
  );
  return file;
}

async function* gifBytes(
  capture: Capture,
  output: Output,
  palette: number[],
  quality: Quality,
): AsyncGenerator<Buffer> {
  const { size, step } = quality;
  const quantiser = new Quantiser(palette, quality);
  const writer = new GifWriter(size, palette);
  yield writer.start(output.loop);
  for await (const { pixels, delay } of replay(capture, output, size, step)) {
    yield writer.add(quantiser.next(pixels), delay);
  }
  yield writer.end();
}

/** Returns false as soon as the file would exceed `limit` bytes. */
async function writeWithin(limit: number, path: string, pieces: AsyncIterable<Buffer>): Promise<boolean> {
  const file = await open(path, 'w');
  try {
    let bytes = 0;
    for await (const piece of pieces) {
      bytes += piece.length;
      if (bytes > limit) return false;
      await file.appendFile(piece);
    }
    return true;
  } finally {
    await file.close();
  }
}

/** A binary search. The quality that it returns is that of the last successful attempt, whose file is the one kept. */
async function firstThatFits(
  qualities: Quality[],
  attempt: (quality: Quality) => Promise<boolean>,
): Promise<Quality | undefined> {
  let [low, high] = [0, qualities.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (await attempt(qualities[middle]!)) high = middle;
    else low = middle + 1;
  }
  return qualities[high];
}
