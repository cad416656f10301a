import { Child, type Ending } from '../../system/child.js';
import { RecordingError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { shellWord } from '../../system/shell.js';

const ERROR_LINE = /\[(?:error|fatal|panic)\] .*\n/;
export const DISK_FULL = /No space left|Disk quota/;
/** ffmpeg 8.0 logs this error at the end of Opus streams that are intact. */
const FALSE_ALARM = /.*Error parsing Opus packet header.*\n/g;
const MOST_REASONS = 4;

/** Starts an ffmpeg that is killed when the job ends. Each line of its log is tagged with its level. */
export function startFfmpeg(job: Job, ffmpeg: string, args: string[], level = 'error'): Child {
  const all = ['-hide_banner', '-nostdin', '-nostats', '-y', '-loglevel', `level+${level}`, ...args];
  job.log(`${ffmpeg} ${all.map((word) => shellWord(word)).join(' ')}`);
  const { FFREPORT: _writesLogFiles, ...inherited } = process.env;
  const env = { ...inherited, AV_LOG_FORCE_NOCOLOR: '1', SVT_LOG: '1' };
  const child = new Child(job.stack, ffmpeg, all, { env, readsStdout: true });
  // Kill it at once: on a polite signal, ffmpeg would first finish writing a file that is no longer wanted.
  job.stack.defer(() => child.stop(0));
  return child;
}

export async function runFfmpeg(job: Job, ffmpeg: string, args: string[]): Promise<void> {
  const child = startFfmpeg(job, ffmpeg, ['-xerror', ...args]);
  child.stdout.resume();
  await expectSuccess(job, child);
}

/** Runs ffmpeg to its end. The caller decides whether it failed. */
export async function tryFfmpeg(
  job: Job,
  ffmpeg: string,
  args: string[],
  level?: string,
): Promise<Ending & { log: string }> {
  const child = startFfmpeg(job, ffmpeg, args, level);
  child.stdout.resume();
  return outcomeOf(job, child);
}

export async function outcomeOf(job: Job, child: Child): Promise<Ending & { log: string }> {
  return { ...(await endingOf(job, child)), log: child.log.replace(FALSE_ALARM, '') };
}

/** Checks the log too, because older ffmpegs exit with 0 after some errors, such as a full disk at the last write. */
export async function expectSuccess(job: Job, child: Child): Promise<void> {
  const ending = await endingOf(job, child);
  if (!ending.succeeded || ERROR_LINE.test(child.log.replace(FALSE_ALARM, '')))
    throw ffmpegFailure(child.log, ending);
}

async function endingOf(job: Job, child: Child): Promise<Ending> {
  const ending = await job.guard(child.ended);
  // Cancels the child's clean-up, which could otherwise signal a process id that has since been reused.
  await child.stop(0);
  return ending;
}

export function ffmpegFailure(log: string, { succeeded, how }: Ending): RecordingError {
  const reasons = reasonsIn(log);
  const isDiskFull = DISK_FULL.test(log);
  const fix = isDiskFull
    ? ' The disk is full: free some space, or write somewhere else.'
    : how.endsWith('SIGKILL')
      ? ' If nobody stopped it, the machine may be out of memory.'
      : '';
  return new RecordingError(`ffmpeg ${succeeded ? 'stopped early' : how}${reasons && `: ${reasons}`}.${fix}`);
}

/** The first few distinct error lines of a log. They name the cause, and later lines are its consequences. */
export function reasonsIn(log: string): string {
  const lines = log
    .split(/[\r\n]+/)
    .filter((line) => !/\[(warning|info)\]|Last message repeated/.test(line))
    .map((line) =>
      line
        .replace(/\[(error|fatal|panic)\] |\[[^\]]* @ \w+\] /g, '')
        .replace(/[\s.]+$/, '')
        .trim(),
    );
  return [...new Set(lines)].filter(Boolean).slice(0, MOST_REASONS).join('; ');
}
