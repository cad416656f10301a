import { statSync } from 'node:fs';
import type { Request } from '../play/request.js';
import { sideBySide, type Task } from '../play/side-by-side.js';
import { UsageError, type PagereelError } from '../system/errors.js';
import { makeClip, type BuildState, type Made } from './clip-maker.js';
import type { Clip } from './read.js';
import type { ProjectFiles } from '../changes/files.js';
import type { BuildListeners, BuiltClip } from './types.js';

/** How long a chain of clips may be, in which each shows a file of the one before. */
const MOST_ROUNDS = 5;

/** Makes or checks these clips side by side, and says what became of each. */
export async function makeAll(
  clips: Clip[],
  state: BuildState,
  listeners: BuildListeners,
  mostBrowsers: number | undefined,
): Promise<BuiltClip[]> {
  const { signal, onLog, onWaiting, redact } = listeners;
  const made = new Map<Clip, Made>();
  const built = new Map<Clip, BuiltClip>();
  const end = (clip: Clip, result: Made | undefined, error: PagereelError | undefined): void => {
    // A clip that this build has written stays "made", whatever a second look at it finds.
    const wasMade =
      built.get(clip)?.status === 'made' && (result?.status === 'kept' || result?.status === 'same');
    if (result) made.set(clip, result);
    else made.delete(clip);
    if (wasMade) return;
    built.set(clip, describe(clip, result, error, state.files));
    listeners.onClipEnd?.(built.get(clip)!, { clips: built.size, total: clips.length });
  };
  const taskOf = (clip: Clip & { request: Request }, force: boolean): Task<Made> => ({
    request: clip.request,
    browsers: clip.request.settings.workers,
    run(shared, isAlone) {
      const { settings } = clip.request;
      const workers = settings.workers ?? (isAlone && mostBrowsers === undefined ? undefined : 1);
      return makeClip(
        clip.name,
        { ...clip.request, settings: { ...settings, workers } },
        { ...state, force },
        {
          ...shared,
          onProgress: (progress) => listeners.onFrames?.(clip.name, progress),
          onWarning: (warning) => listeners.onWarning?.(clip.name, warning),
          onLog: onLog && ((message) => onLog(`${clip.name}: ${message}`)),
        },
      );
    },
    onEnd: ({ result, error }) => end(clip, result, error),
  });

  listeners.onStart?.(clips.length);
  for (const clip of clips) if (clip.error) end(clip, undefined, clip.error);
  let due = clips.filter((clip) => clip.request !== undefined);
  for (let round = 0; round < MOST_ROUNDS && due.length > 0; round++) {
    const tasks = due.map((clip) => taskOf(clip, state.force && round === 0));
    await sideBySide(tasks, { signal, onLog, onWaiting, redact }, mostBrowsers);
    // A page may show another clip's file, and have read it before it was made again.
    const writers = new Map(
      due.flatMap((clip) => (made.get(clip)?.written ?? []).map((name) => [name, clip])),
    );
    due = clips.filter(
      (clip): clip is (typeof due)[number] =>
        made.get(clip)?.used.some((name) => (writers.get(name) ?? clip) !== clip) ?? false,
    );
  }
  for (const clip of due)
    end(
      clip,
      undefined,
      new UsageError('It shows a file of a clip that in turn shows one of its own. Break that circle.'),
    );
  return clips.map((clip) => built.get(clip)!);
}

function describe(
  clip: Clip,
  made: Made | undefined,
  error: PagereelError | undefined,
  files: ProjectFiles,
): BuiltClip {
  const { status = 'failed', reason = error?.message, outputs = [], warningDetails = [] } = made ?? {};
  return {
    ...{ name: clip.name, scene: clip.scene, variant: clip.variant, status },
    ...(reason !== undefined && { reason }),
    ...(error && { error }),
    outputs: outputs
      .map((name) => files.pathOf(name))
      .map((path) => ({ path, bytes: statSync(path, { throwIfNoEntry: false })?.size ?? 0 })),
    warnings: warningDetails.map(({ message }) => message),
    warningDetails,
  };
}
