import { parseOption } from '../options/parse.js';
import { parseSettings, type CaptureOptions, type Options, type Settings } from '../options/schema.js';
import { many, text } from '../options/value.js';
import { RecordingError, UsageError } from '../system/errors.js';
import { Job } from '../system/job.js';
import type { FrameLoop } from './frame-loop.js';
import type { SetUpAction } from './set-up.js';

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

export interface Subject {
  /** A URL, an HTML file, a folder with an `index.html`, or an SVG. */
  input: string | URL;
}

export type FramesOptions = Subject & CaptureOptions & Callbacks;

export interface RecordOptions extends Subject, Options, Callbacks {
  /** One or more files; the extension picks the format. By default `recordings/<name>.mp4`. */
  output?: string | string[];
}

export interface Request {
  input: string;
  outputs: string[];
  settings: Settings;
  setUp: SetUpAction[];
  /** Starts the frame loop, and plays a scene's steps in it. */
  playScene?: (loop: FrameLoop, isCompared: boolean) => Promise<void>;
  /** Its frames are compared, perhaps with a baseline of an earlier release. */
  isCompared?: boolean;
  /** Hears of each local file that the frames depend on, as it is read or found missing. */
  onFile?: (path: string) => void;
  hasSteps?: boolean;
  /** Warnings about how the request was read. They do not fail a `strict` run. */
  notices?: string[];
  /** Differs between scenes that would give different frames. */
  sceneFingerprint?: string;
  /** Starts what the input needs, such as a scene's server. Called once, before any page is opened. */
  startServer?: (job: Job) => Promise<void>;
}

const OWN_KEYS = ['input', 'output', 'signal', 'onProgress', 'onWarning', 'onLog'];

/** Checks what the caller gave. From here on, options are valid and complete. */
export function readRequest(options: RecordOptions, otherKeys: string[] = [], closestZoom?: number): Request {
  const { input, output } = options ?? {};
  const typed = input instanceof URL ? input.href : input;
  if (typeof typed !== 'string' || typed.trim() === '')
    throw new UsageError('Give an input: a URL, an HTML file, a folder or an SVG.');
  const settings = parseSettings(options, [...OWN_KEYS, ...otherKeys], closestZoom);
  const inKeyOrder = Object.keys(options).flatMap((key): SetUpAction[] => {
    if (key === 'waitFor') return settings.waitFor.map((waitFor) => ({ waitFor }));
    return key === 'click' ? settings.click.map((click) => ({ click })) : [];
  });
  const outputs = parseOption('output', { value: many(text), help: '' }, output) as string[];
  return { input: typed, outputs, settings, setUp: inKeyOrder };
}

/** The job of one call. Under `strict`, its first warning fails it. */
export function jobFor(
  { signal, onWarning, onLog }: Callbacks,
  { settings, notices = [], onFile }: Request,
): Job {
  const warn = ({ message }: { message: string }): void =>
    settings.strict && !notices.includes(message)
      ? job.fail(new RecordingError(`Stopped by --strict. ${message}`))
      : onWarning?.(message);
  const job: Job = new Job({ signal, onLog, onFile, onWarning: warn });
  for (const notice of notices) job.warn('guessed-encoding', notice);
  return job;
}
