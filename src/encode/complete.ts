import { isGif, isVideo } from './containers.js';
import { verifyVideo } from './ffmpeg/verify.js';
import type { Delivery } from './files/commit.js';
import { writeFailure } from './files/file-error.js';
import { sequenceMoves } from './files/sequence.js';
import type { Staged } from './files/staging.js';
import { fitVideo } from './fit-video.js';
import { makeGif } from './gif/make.js';
import { mixSound } from './sound/mix.js';
import { addSound } from './sound/mux.js';
import type { Capture, SoundClip } from './types.js';

/** Does the work that needs the last frame: adds sound, writes GIFs, applies `--max-size` and names PNG sequences. */
export async function completeOutputs(
  capture: Capture,
  staged: Staged[],
  pageSounds: SoundClip[],
): Promise<Delivery[]> {
  const audible = staged.find(({ output }) => output.audioEncoder !== undefined);
  const sound = audible && (await mixSound(capture, pageSounds, audible.folder));
  const deliveries: Delivery[] = [];
  for (const each of staged) {
    const { destination } = each.output;
    const { given, numbering, path } = destination;
    try {
      const moves = numbering
        ? await sequenceMoves(capture.job, destination, numbering, each.folder, capture.frames)
        : [{ from: await completeFile(capture, each, sound), to: path }];
      deliveries.push({ given, staging: each.folder, moves });
    } catch (error) {
      throw writeFailure(given, error);
    }
  }
  return deliveries;
}

async function completeFile(capture: Capture, staged: Staged, sound: string | undefined): Promise<string> {
  const { container, maxSize } = staged.output;
  if (isGif(container)) return makeGif(capture, staged);
  if (!isVideo(container)) return staged.file;
  const file = await (maxSize === undefined
    ? addSound(capture, staged, sound)
    : fitVideo(capture, staged, sound, maxSize));
  await verifyVideo(capture, staged.output, file);
  return file;
}
