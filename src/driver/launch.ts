import { createRequire } from 'node:module';
import type * as Selenium from 'selenium-webdriver';
import type * as SeleniumHttp from 'selenium-webdriver/http.js';
import { Child } from '../system/child.js';
import { messageOf, RecordingError } from '../system/errors.js';
import type { Job } from '../system/job.js';

const require = createRequire(import.meta.url);

export interface Launch {
  /** How messages name the program. */
  name: string;
  path: string;
  args: string[];
  /** Where it and its children keep their temporary files. */
  folder: string;
  env?: NodeJS.ProcessEnv;
  /** What it prints when it listens; the first group is the result. */
  ready: RegExp;
}

/** Starts a driver or a browser, and fails the job if it ends before the job does. */
export async function launch({ name, path, args, folder, env, ready }: Launch, job: Job): Promise<string> {
  const child = new Child(job.stack, path, args, {
    env: { ...process.env, TMPDIR: folder, TMP: folder, TEMP: folder, ...env },
  });
  // The profile is thrown away, so there is nothing for it to save.
  job.stack.defer(() => child.stop(0));
  let isReady = false;
  const failed = child.ended.then(({ how }) => {
    const lastWords = isReady ? '' : ` ${child.log.trim().split('\n').slice(-3).join(' ')}`.trimEnd();
    job.fail(new RecordingError(`${name} ${how}.${lastWords} "pagereel doctor" checks the installation.`));
  });
  const match = await job.guard(child.waitForOutput(ready));
  if (!match) await job.guard(failed);
  isReady = true;
  return match?.[1] ?? '';
}

/** Asks the driver at `url` for a WebDriver session. */
export async function createSession(
  url: Promise<string>,
  browser: string,
  capabilities: object,
  job: Job,
): Promise<Selenium.WebDriver> {
  // Loaded while the driver starts.
  const { WebDriver, Capabilities } = require('selenium-webdriver') as typeof Selenium;
  const { Executor, HttpClient } = require('selenium-webdriver/http') as typeof SeleniumHttp;
  const server = await url;
  const wanted = new Capabilities({ acceptInsecureCerts: true, pageLoadStrategy: 'none', ...capabilities });
  const driver = WebDriver.createSession(new Executor(new HttpClient(server)), wanted);
  const started = driver.getSession().catch((error: unknown) => {
    const reason = messageOf(error).replace(/\s*\n\s*/g, ' ');
    throw new RecordingError(
      `${browser} did not start: ${reason}. "pagereel doctor" checks the installation.`,
      { cause: error },
    );
  });
  await job.guard(started);
  return driver;
}
