import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WebDriver } from 'selenium-webdriver';
import type * as Commands from 'selenium-webdriver/lib/command.js';
import { messageOf, RecordingError, UsageError } from '../../system/errors.js';
import { pngImage } from '../../system/images.js';
import type { Job } from '../../system/job.js';
import { sourceFor } from '../actions.js';
import { RequestWatch } from '../request-watch.js';
import { BrowserLostError, DocumentGoneError, ScriptError, type Tab } from '../types.js';

const LEFT = "self[Symbol.for('pagereel.left')]";
const LOOK_EVERY_MS = 10;

/** A tab over plain WebDriver, which reports no requests and follows no other tab. */
export function tabOf(driver: WebDriver, browserVersion: string | undefined, job: Job): Tab {
  const { Command, Name } = createRequire(import.meta.url)(
    'selenium-webdriver/lib/command',
  ) as typeof Commands;
  const requests = new RequestWatch();
  let wheelTurned = 0;
  const explained = <T>(work: Promise<T>): Promise<T> =>
    job.guard(
      work.catch((error: unknown) => {
        const words = `${(error as Error).name} ${messageOf(error)}`;
        if (/unload|NoSuchFrame|Callback was not called/i.test(words)) throw new DocumentGoneError();
        if (/^JavascriptError/.test(words)) throw new ScriptError(messageOf(error));
        if (!/NoSuchSession|NoSuchWindow|ECONN|crash|session deleted/i.test(words))
          throw new RecordingError(`WebKit failed: ${words}`);
        throw new BrowserLostError(
          'WebKit closed unexpectedly. It may have crashed, been killed or run out of memory.',
        );
      }),
    );
  const evaluate = async (expression: string): Promise<string> =>
    (await explained(driver.executeScript<string | null>(`return ${expression}`))) ?? '';

  return {
    name: 'WebDriver screenshot',
    browserVersion,
    requests,
    opened: [],
    isClosed: false,
    activate: async () => {},
    close: async () => {},
    handOverRoots: async () => {},
    evaluate,
    capture: async () => pngImage(await explained(driver.takeScreenshot())),
    async navigate(url) {
      const isSameDocument =
        url.includes('#') &&
        (await evaluate('location.href')).replace(/#.*/s, '') === url.replace(/#.*/s, '');
      await evaluate(`(${LEFT} = ${!isSameDocument}, '')`);
      await explained(driver.get(url));
      // The driver does not wait for the new document. If the load fails, the job ends, and this loop with it.
      while ((await evaluate(`String(${LEFT})`).catch(ifGone)) === 'true')
        await job.guard(sleep(LOOK_EVERY_MS));
    },
    setCookie: () => {
      job.fail(
        new UsageError(
          'WebKit cannot take the cookies of --storage-state. Use --cookie, or another browser.',
        ),
      );
      return Promise.resolve();
    },
    deleteCookie: ({ name }) => explained(driver.manage().deleteCookie(name)),
    async input(actions) {
      for (const given of actions) {
        // WebKit's driver expects the wheel's total so far, and scrolls by the difference.
        const action = given.type === 'wheel' ? { ...given, deltaY: (wheelTurned += given.deltaY) } : given;
        await explained(
          driver.execute(new Command(Name.ACTIONS).setParameter('actions', [sourceFor(action)])),
        );
      }
    },
  };
}

function ifGone(error: unknown): string {
  if (!(error instanceof DocumentGoneError)) throw error;
  return 'true';
}
