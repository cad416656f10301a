import type { AnswerNotes, PageOpener, PageOptions } from '../clocked-page/index.js';
import type { Delivery } from '../encode/index.js';
import { RecordingError } from '../system/errors.js';
import { Job, type JobListeners } from '../system/job.js';
import type { Warning, WarningCode } from '../system/warnings.js';
import type { Batch } from './batch.js';
import type { OpenPass } from './player.js';
import type { PlayOptions } from './playthrough.js';
import type { Request } from './request.js';
import type { SharedServer } from './server.js';
import type { ReadStep } from './steps/index.js';

export interface Progress {
  /** How many frames are done. */
  frames: number;
  /** How many there are expected to be. */
  total: number;
  /** Steps set the length, so `total` may still rise. */
  isEstimate?: boolean;
  /** Set during the second run of `verify`, which counts from the start again. */
  isVerifying?: boolean;
}

/** The API's options for following a run. */
export interface Callbacks {
  /** Aborting it stops the run, which then rejects with an `InterruptedError`. */
  signal?: AbortSignal;
  /** Called after each frame. */
  onProgress?: (progress: Progress) => void;
  /** Called as each warning arises. */
  onWarning?: (message: string) => void;
  /** Called with the details that `--verbose` shows. */
  onLog?: (message: string) => void;
}

/** What a run is about to play, and how it would open the page for that. */
export interface Pages {
  request: Request;
  opener: PageOpener;
  open: OpenPass;
  capture?: PageOptions['capture'];
  options: PlayOptions;
  /** The page's own. */
  job: Job;
}

/** Keeps a run's frames of the page, or supplies those of an earlier run. */
export interface FrameKeeper {
  openerFor(pages: Pages): Promise<{ open: OpenPass; isKept: boolean }>;
  /** Call this when all is played and the page has closed, while its server still runs. */
  finish(job: Job): Promise<void>;
}

/** Whoever asks for a run: the API, a command or the preview. */
export interface Caller extends JobListeners, Pick<Callbacks, 'onProgress'> {
  /** Without one, the run starts and stops its own browsers. */
  batch?: Batch;
  /** Takes the place of the request's `server`, which other runs use too. */
  sharedServer?: SharedServer;
  /** Learns what the run's pages ask of sites. */
  answerNotes?: AnswerNotes;
  keeper?: FrameKeeper;
  /** Sees the finished files before they take their names, and returns those that are to. */
  beforeCommit?: (deliveries: Delivery[]) => Promise<Delivery[]>;
  /** Follows a pass that times the page's server, and so gives no frames. */
  onTiming?: (seconds: number) => void;
  /** Takes secrets out of text that is about to be stored. */
  redact?: (text: string) => string;
  /** Puts back every `${NAME}`, in the text by which a baseline is matched. */
  asWritten?: (text: string) => string;
}

export function callerOf({ signal, onProgress, onWarning, onLog }: Callbacks): Caller {
  const onWaiting = (message: string | undefined): unknown => message && onLog?.(message);
  return { signal, onProgress, onLog, onWaiting, onWarning: ({ message }) => onWarning?.(message) };
}

export function warnOfUnit({ unitWarning, place }: ReadStep, job: Job): void {
  if (unitWarning) job.warn('guessed-unit', `${place ? `${place}: ` : ''}${unitWarning}`);
}

/** The job of one run. Under `--strict`, the first warning that is not allowed fails it. */
export function jobFor(caller: Caller, requests: Request[]): Job {
  const { strict, allow } = requests[0]!.settings;
  // A guess about how a scene was meant fails no run, because the scene may well be right.
  const harmless: WarningCode[] = [...allow, 'more-warnings', 'guessed-unit'];
  let isStrict = false;
  const onWarning = (warning: Warning): void => {
    if (!isStrict || harmless.includes(warning.code)) return caller.onWarning?.(warning);
    const { message, code } = warning;
    job.fail(new RecordingError(`Stopped by --strict. ${message} To accept this, pass --allow ${code}.`));
  };
  const job = new Job({ ...caller, onWarning });
  // A scene file's guessed encoding fails no run either, though an SVG's does.
  for (const notice of requests.flatMap(({ notices }) => notices)) job.warn('guessed-encoding', notice);
  isStrict = strict;
  for (const message of requests.flatMap(({ leftOut = [] }) => leftOut)) job.warn('not-imported', message);
  for (const step of requests.flatMap(({ setup, steps }) => [...setup, ...steps])) warnOfUnit(step, job);
  return job;
}
