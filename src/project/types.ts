import type { BUILD } from '../options/build.js';
import type { OPTIONS } from '../options/schema.js';
import type { OptionsOf } from '../options/value.js';
import type { Callbacks, Caller, Progress } from '../play/caller.js';
import type { PagereelError } from '../system/errors.js';
import type { Variable } from '../system/secrets.js';
import type { Warning } from '../system/warnings.js';

/** The options of a recording win over the project's files. `workers` is how many clips are made at once. */
export interface BuildOptions
  extends OptionsOf<typeof BUILD>, OptionsOf<typeof OPTIONS>, Omit<Callbacks, 'onProgress'> {
  /** Only these clips, scenes or scene files. By default, all. */
  names?: string | string[];
  /** Called as each clip ends, with how many have. */
  onProgress?: (progress: { clips: number; total: number; clip: BuiltClip }) => void;
}

export interface BuiltClip {
  /** As in `save.dark.de`. */
  name: string;
  scene: string;
  variant: Record<string, string>;
  /**
   * `made`: it was recorded and written. `same`: it was recorded, and its files were right already. `kept`: it was up to
   * date. `stale`: with `check`, it is not.
   */
  status: 'made' | 'same' | 'kept' | 'stale' | 'failed';
  /** Why it was recorded, is stale or has failed. */
  reason?: string;
  /** Why it has failed, unless `verify` found a difference. */
  error?: PagereelError;
  outputs: Array<{ path: string; bytes: number }>;
  warnings: string[];
  warningDetails: Warning[];
}

export interface BuildResult {
  /** Nothing has failed, and nothing is stale. */
  passed: boolean;
  clips: BuiltClip[];
  embeds: Array<{ path: string; status: 'made' | 'kept' | 'stale' }>;
}

/** Whoever follows a build. */
export interface BuildListeners extends Pick<Caller, 'signal' | 'onLog' | 'onWaiting' | 'redact'> {
  onVariable?: (variable: Variable) => void;
  onStart?: (total: number) => void;
  onFrames?: (name: string, progress: Progress) => void;
  onWarning?: (name: string, warning: Warning) => void;
  onClipEnd?: (clip: BuiltClip, count: { clips: number; total: number }) => void;
}

export function listenersOf({ signal, onLog, onProgress, onWarning }: BuildOptions): BuildListeners {
  return {
    signal,
    onLog,
    onWaiting: (message) => message && onLog?.(message),
    onWarning: (name, { message }) => onWarning?.(`${name}: ${message}`),
    onClipEnd: (clip, count) => onProgress?.({ ...count, clip }),
  };
}
