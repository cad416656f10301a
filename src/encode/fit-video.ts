import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, RecordingError } from '../system/errors.js';
import { frameTime } from '../system/rate.js';
import { describeSize } from './describe-size.js';
import { branchFor, replayArguments } from './ffmpeg/graph.js';
import { runFfmpeg } from './ffmpeg/process.js';
import { sizeOf, type Staged } from './files/staging.js';
import { addTracks, type Additions } from './sound/mux.js';
import type { Capture, FfmpegOption } from './types.js';

const MOST_ATTEMPTS = 6;
const LOWEST_BITRATE = 1000;
/** Encoders miss their bitrate by a few percent either way. */
const TARGET_SHARE = 0.96;
const CLOSE_ENOUGH = 0.85;

/** Returns the video as it is if it fits in `limit` bytes. Otherwise finds a two-pass bitrate that just fits. */
export async function fitVideo(
  capture: Capture,
  staged: Staged,
  additions: Additions,
  limit: number,
): Promise<string> {
  const { given } = staged.output.destination;
  const asRecorded = await addTracks(capture, staged, additions);
  const fullSize = await sizeOf(asRecorded);
  if (fullSize <= limit) return asRecorded;

  const addedBytes = fullSize - (await sizeOf(staged.file));
  const room = limit - addedBytes;
  const best = { file: join(staged.folder, 'best'), bitrate: 0 };
  let bitrate = Math.floor((TARGET_SHARE * room * 8) / frameTime(capture.frames, capture.plan.rate));
  let tooHigh = Infinity;
  for (let attempt = 0; attempt < MOST_ATTEMPTS && bitrate >= LOWEST_BITRATE; attempt++) {
    if (attempt === 0) await encodePass(capture, staged, bitrate, 1);
    if (!(await encodePass(capture, staged, bitrate, 2))) break;
    const file = await addTracks(capture, staged, additions);
    const filled = ((await sizeOf(file)) - addedBytes) / room;
    if (filled > 1) tooHigh = bitrate;
    else {
      await rename(file, best.file);
      best.bitrate = bitrate;
      if (filled >= CLOSE_ENOUGH) break;
    }
    // Aim further below the limit after each overshoot, because part of the file does not shrink with the bitrate.
    const estimate = Math.floor((bitrate * TARGET_SHARE ** (filled > 1 ? 2 ** attempt : 1)) / filled);
    bitrate =
      estimate > best.bitrate && estimate < tooHigh ? estimate : Math.floor((best.bitrate + tooHigh) / 2);
  }

  if (best.bitrate === 0) {
    const soundShare =
      additions.sound && addedBytes > 0 ? ` Its sound alone takes ${describeSize(addedBytes)}.` : '';
    throw new RecordingError(
      `"${given}" does not fit in --max-size ${describeSize(limit)} at any bitrate.${soundShare} ` +
        'Raise the limit, or record a shorter or smaller video.',
    );
  }
  capture.job.warn(
    'quality-lowered',
    `To fit "${given}" in ${describeSize(limit)} instead of ${describeSize(fullSize)}, ` +
      `its quality was lowered to a bitrate of ${Math.round(best.bitrate / 1000)}k.`,
  );
  return best.file;
}

/** Returns false if the encoder says that the bitrate is too low to try. */
async function encodePass(capture: Capture, staged: Staged, bitrate: number, pass: 1 | 2): Promise<boolean> {
  const { job, plan, picture } = capture;
  const branch = branchFor({ ...staged.output, bitrate }, picture, staged.file);
  branch.options.push(...passOptions(staged, pass));
  if (pass === 1) branch.options.push(['-f', 'null']);
  try {
    await runFfmpeg(job, plan.ffmpeg, replayArguments(capture, branch));
    return true;
  } catch (error) {
    if (/bitrate is too low/.test(messageOf(error))) return false;
    throw error;
  }
}

function passOptions({ output, folder }: Staged, pass: number): FfmpegOption[] {
  const log = join(folder, 'passes');
  // ffmpeg gives SVT-AV1 no way to keep statistics between passes.
  if (output.encoder === 'libsvtav1') return [];
  if (output.encoder === 'libx265')
    return [['-x265-params', `pass=${pass}:stats=${log.replace(/[\\:=']/g, '\\$&')}`]];
  return [
    ['-pass', String(pass)],
    ['-passlogfile', log],
  ];
}
