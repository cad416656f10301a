import type { Job } from '../../system/job.js';
import { labelOf } from '../input.js';
import type { TimedLog } from './timed-log.js';

/** `what` completes "The page …". Without `harPath`, the answers come from the run's own first pass. */
export function warnOfOtherRequest(job: Job, what: string, harPath?: string): void {
  job.warn(
    'sent-differently',
    harPath === undefined
      ? `The page ${what}, unlike in the pass that timed its server, so the answers may not fit. What it sends must be the same each time, in every browser: --block or --swap the script that varies.`
      : `The page ${what}, unlike when "${harPath}" was saved, so the saved answers may not fit. Save the file again with this scene.`,
  );
}

export function warnOfRunningOut(job: Job, { url, harPath }: TimedLog): void {
  const fix =
    harPath === undefined
      ? 'The page took longer than in the pass that timed its server. Give the scene a fixed --duration, or --block that address.'
      : `Save "${harPath}" again with this scene, or shorten the recording.`;
  job.warn('replay-ran-out', `The replay of ${labelOf(url.href)} ran out before the recording ended. ${fix}`);
}
