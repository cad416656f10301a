import { UsageError } from '../system/errors.js';
import { isGif, isVideo } from './containers.js';
import { verifyVideo } from './ffmpeg/verify.js';
import type { Delivery } from './files/commit.js';
import { writeFailure } from './files/file-error.js';
import { sequenceMoves } from './files/sequence.js';
import type { Staged } from './files/staging.js';
import { fitVideo } from './fit-video.js';
import { makeGif } from './gif/make.js';
import { mixSound } from './sound/mix.js';
import { addTracks, type Additions } from './sound/mux.js';
import type { Capture, SoundClip, Tracks } from './types.js';

/** Does the work that needs the last frame: adds sound and chapters, writes GIFs, applies `--max-size` and names PNG sequences. */
export async function completeOutputs(
  capture: Capture,
  staged: Staged[],
  { sounds, chapters }: Tracks,
): Promise<Delivery[]> {
  const additions = { sound: await soundFor(capture, staged, sounds), chapters };
  const deliveries: Delivery[] = [];
  for (const each of staged) {
    const { destination } = each.output;
    const { given, numbering, path } = destination;
    try {
      const moves = numbering
        ? await sequenceMoves(capture.job, destination, numbering, each.folder, capture.frames)
        : [{ from: await completeFile(capture, each, additions), to: path }];
      deliveries.push({ given, staging: each.folder, moves });
    } catch (error) {
      throw writeFailure(given, error);
    }
  }
  return deliveries;
}

async function soundFor(capture: Capture, staged: Staged[], clips: SoundClip[]): Promise<string | undefined> {
  if (!capture.plan.hasSound && clips.length === 0) return undefined;
  const audible = staged.filter(({ output }) => isVideo(output.container) && output.layer !== 'matte');
  const mute = audible.find(({ output }) => output.audioEncoder === undefined)?.output;
  if (mute)
    throw new UsageError(
      `This ffmpeg has no encoder for the sound of "${mute.destination.given}". Name another with --ffmpeg-path, or write another format.`,
    );
  return audible[0] && mixSound(capture, clips, audible[0].folder);
}

async function completeFile(capture: Capture, staged: Staged, additions: Additions): Promise<string> {
  const { container, maxSize } = staged.output;
  if (isGif(container)) return makeGif(capture, staged);
  if (!isVideo(container)) return staged.file;
  const file = await (maxSize === undefined
    ? addTracks(capture, staged, additions)
    : fitVideo(capture, staged, additions, maxSize));
  await verifyVideo(capture, staged.output, file);
  return file;
}
