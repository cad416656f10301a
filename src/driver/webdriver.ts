import type * as Http from 'node:http';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import type * as Selenium from 'selenium-webdriver';
import type * as SeleniumHttp from 'selenium-webdriver/http.js';
import { messageOf } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { withDeadline } from '../system/waiting.js';
import { BrowserLostError } from './types.js';

const require = createRequire(import.meta.url);

/** How long a Grid may take to end a session. */
const LONGEST_QUIT_MS = 10_000;
const WATCH = { everyMs: 2000, mostFailures: 2 };

export interface SessionRequest {
  server: Promise<string>;
  /** How messages name the browser. */
  name: string;
  capabilities: object;
  /** The server outlives the job, so the session must be ended. */
  isRemote?: boolean;
}

/** Asks a driver or a Grid for a WebDriver session. */
export async function createSession(request: SessionRequest, job: Job): Promise<Selenium.WebDriver> {
  const { server, name, capabilities, isRemote } = request;
  // selenium-webdriver is slow to load, so load it while the driver starts.
  const { WebDriver, Capabilities } = require('selenium-webdriver') as typeof Selenium;
  const { Executor, HttpClient } = require('selenium-webdriver/http') as typeof SeleniumHttp;
  const url = await server;
  job.signal.throwIfAborted();
  const agent = new (
    (await import(url.startsWith('https:') ? 'node:https' : 'node:http')) as typeof Http
  ).Agent();
  job.stack.defer(() => agent.destroy());
  const wanted = new Capabilities({ acceptInsecureCerts: true, pageLoadStrategy: 'none', ...capabilities });
  const driver = WebDriver.createSession(new Executor(new HttpClient(url, agent)), wanted);
  if (isRemote) job.stack.defer(() => withDeadline(driver.quit(), LONGEST_QUIT_MS, () => undefined));
  const started = driver.getSession().catch((error: unknown) => {
    const reason = messageOf(error)
      .replace(/\n(Host|Build) info.*/s, '')
      .replace(/\s*\n\s*/g, ' ')
      .replace(/Examine ChromeDriver verbose log.*/, '')
      .replace(/[.\s]+$/, '');
    // For a local browser, `launch` adds the browser's output and the fix.
    throw new BrowserLostError(
      `${name} did not start: ${reason}${isRemote ? ". Check the Grid's nodes." : ''}`,
      { cause: error },
    );
  });
  await job.guard(started);
  if (isRemote) void watchSession(driver, name, job).catch(() => {});
  return driver;
}

/** When a node dies, the hub may leave the browser's socket open and silent. It does refuse the session's commands. */
async function watchSession(driver: Selenium.WebDriver, name: string, job: Job): Promise<void> {
  for (let failures = 0; failures < WATCH.mostFailures;) {
    await sleep(WATCH.everyMs, undefined, { signal: job.signal });
    failures = await driver
      .manage()
      .getTimeouts()
      .then(
        () => 0,
        () => failures + 1,
      );
  }
  job.fail(new BrowserLostError(`The Grid has lost its ${name}. Check its nodes.`));
}
