import { viewportOf } from '../../options/picture.js';
import { scaleFor } from '../../options/schema.js';
import { frameCount } from '../../system/rate.js';
import { memoryFor, type Room } from '../../system/room.js';
import type { Request } from '../../play/request.js';

/** One browser and its share of ffmpeg keep about this many logical cores busy. */
const CORES_PER_WORKER = 4;
/** With fewer frames, starting a browser costs about what it saves. */
const FRAMES_PER_WORKER = 120;
const MOST_BY_DEFAULT = 8;

/** What a user does to a page may change a site, so it must happen once. */
export function hasInput({ setup, steps }: Request): boolean {
  return [...setup, ...steps].some(({ flag }) => flag !== '--wait-for');
}

/** How many browsers share a recording. */
export function workerCount(request: Request, { cores, freeMemory, freeSlots }: Room): number {
  const { workers, duration, until, headed, fps } = request.settings;
  const { width, height } = viewportOf(request.settings);
  const captureScale = scaleFor(request.settings, { width, height });
  // A request that no slot can take would wait in the Grid's queue, and outlast the run.
  if (workers !== undefined) return Math.min(workers, freeSlots || Infinity);
  if (duration === undefined || until || headed || hasInput(request)) return 1;
  const memory = memoryFor({ width, height }, captureScale);
  const room = freeSlots ?? Math.min(cores / CORES_PER_WORKER, freeMemory / memory);
  return Math.max(
    1,
    Math.floor(Math.min(room, frameCount(duration, fps) / FRAMES_PER_WORKER, MOST_BY_DEFAULT)),
  );
}
