import { get as getPlain } from 'node:http';
import { get as getSecure } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { Child } from '../system/child.js';
import { RecordingError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import type { ServerSettings } from './settings.js';

const USUAL_START_SECONDS = 60;
const LOOK_EVERY_MS = 100;

/** Starts a scene's server and waits until `url` answers. It stops, with all that it started, when the job ends. */
export async function startServer(
  { command, timeout = USUAL_START_SECONDS }: ServerSettings,
  url: URL,
  folder: string,
  job: Job,
): Promise<void> {
  const where = `${url.origin}${url.pathname}`;
  if (await job.guard(statusOf(url, job.signal))) {
    throw new RecordingError(
      `Something already answers at ${where}, and would be recorded instead of the scene's server. Stop it, or use another port.`,
    );
  }
  // The shell fills in ${NAME} itself, which keeps a value from being read as more of the command.
  const line = process.platform === 'win32' ? command.replace(/\$\{(\w+)\}/g, '%$1%') : command;
  const child = new Child(job.stack, line, [], { shell: true, cwd: folder });
  const lastWords = (): string =>
    child.log.trim() ? ` It printed:\n${child.log.trim().split('\n').slice(-8).join('\n')}` : '';
  // One that succeeds may have left the real server running in the background.
  void child.ended.then(
    ({ succeeded, how }) =>
      succeeded || job.fail(new RecordingError(`The server "${command}" ${how}.${lastWords()}`)),
  );

  const late = AbortSignal.timeout(timeout * 1000);
  while (((await job.guard(statusOf(url, AbortSignal.any([late, job.signal])))) ?? 500) >= 500) {
    if (late.aborted)
      throw new RecordingError(
        `The server "${command}" did not answer at ${where} in ${timeout} s. Check its url, or raise its timeout.${lastWords()}`,
      );
    await job.guard(sleep(LOOK_EVERY_MS));
  }
}

function statusOf(url: URL, signal: AbortSignal): Promise<number | undefined> {
  return new Promise((resolve) => {
    // Nothing is sent or read, so the certificate does not matter here. The proxy checks it later.
    const options = { signal, agent: false, rejectUnauthorized: false, auth: null };
    (url.protocol === 'https:' ? getSecure : getPlain)(url, options, (response) => {
      resolve(response.statusCode);
      response.destroy();
    }).on('error', () => resolve(undefined));
  });
}
