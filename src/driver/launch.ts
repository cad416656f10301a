import { Child } from '../system/child.js';
import { messageOf } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { withDeadline } from '../system/waiting.js';
import { BrowserLostError } from './types.js';

// chromedriver picks a port that is free on IPv6, and gives up if the same number is taken on IPv4.
const PORT_TAKEN = /port not available|address (already )?in use/i;
const MOST_STARTS = 30;
const LONGEST_START_MS = 60_000;
/** A browser that prints one of these may never exit, because it waits behind a dialog that nobody sees. */
export const WILL_NOT_START =
  /^.*(No usable sandbox|FATAL:|Could not find profile folder|profile cannot be loaded|is already running|cannot open display|no DISPLAY|Missing X server).*\n/im;
/** Lines that say nothing about a failure, and are left out of its message. */
const ROUTINE =
  /^$|^#\d+ |chromedriver|Only local connections|\bINFO\b|dbus|DevTools listening|drmGetDevices|InitializeSandbox|running in headless mode|^\s*(r\d+|di|dx|ip|trp|\[end of stack trace\])\b:?|^\[end/i;
const NO_SANDBOX = /No usable sandbox|setuid sandbox|SUID sandbox|namespace/i;
const SANDBOX_FIX =
  "Install your system's own Chrome package, allow user namespaces, or use --browser firefox. For pages that you trust, --no-sandbox works too.";
const USUAL_FIX = '"pagereel doctor" checks the installation.';

export interface Launch {
  /** How messages name the program. */
  name: string;
  path: string;
  args: string[];
  env: NodeJS.ProcessEnv;
  /** What the program prints once it accepts connections. */
  ready: RegExp;
  morePipes?: number;
}

/**
 * Starts a driver or a browser, and fails the job if it ends before the job does. `connect` gets the first group of
 * `ready`. If the browser does not come up, the error quotes what it printed.
 */
export async function launch<Connection>(
  { name, path, args, env, ready, morePipes }: Launch,
  job: Job,
  connect: (address: Promise<string>, child: Child) => Promise<Connection>,
): Promise<Connection> {
  let child!: Child;
  let isUp = false;
  const failure = (what: string): BrowserLostError => {
    const lines = isUp ? [] : child.log.split('\n').filter((line) => !ROUTINE.test(line.trim()));
    const fatal = lines.filter((line) => WILL_NOT_START.test(`${line}\n`));
    const words = (fatal.length > 0 ? fatal : lines).slice(-3).map((line) =>
      line
        .replace(/^\[[^\]]*\] */, '')
        .trim()
        .slice(0, 400),
    );
    const fix = words.some((line) => NO_SANDBOX.test(line)) ? SANDBOX_FIX : USUAL_FIX;
    return new BrowserLostError(
      `${what}.${words.length > 0 ? ` It printed: "${words.join(' ')}"` : ''} ${fix}`,
    );
  };
  const listen = async (starts: number): Promise<string> => {
    const started = (child = new Child(job.stack, path, args, {
      env: { ...process.env, ...env },
      morePipes,
    }));
    // The profile is thrown away, so the browser is killed with no time to save it.
    job.stack.defer(() => started.stop(0));
    void started
      .waitForOutput(WILL_NOT_START)
      .then((match) => match && !isUp && job.fail(failure('The browser did not start')));
    const match = await job.guard(started.waitForOutput(ready));
    if (!match && PORT_TAKEN.test(started.log) && starts < MOST_STARTS) {
      job.log(`${name} found its port taken, and is started again`);
      await started.stop(0);
      job.signal.throwIfAborted();
      return listen(starts + 1);
    }
    const failed = started.ended.then(({ how }) => job.fail(failure(`${name} ${how}`)));
    if (!match) await job.guard(failed);
    return match?.[1] ?? '';
  };

  const connecting = connect(listen(1), child).catch((error: unknown) => {
    throw error instanceof BrowserLostError && !job.signal.aborted ? failure(messageOf(error)) : error;
  });
  const connection = await withDeadline(connecting, LONGEST_START_MS, () => {
    throw failure(`The browser did not start in ${LONGEST_START_MS / 1000} s`);
  });
  isUp = true;
  return connection;
}
