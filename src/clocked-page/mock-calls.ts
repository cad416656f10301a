import { setTimeout as sleep } from 'node:timers/promises';
import { DocumentGoneError, ScriptError, type Tab } from '../driver/index.js';
import type { PageApi } from '../mocks/protocol.js';
import { RecordingError } from '../system/errors.js';

export type Answer<Method extends keyof PageApi> = Awaited<ReturnType<PageApi[Method]>>;

/** Where a document keeps the mocks, as an expression. */
export const MOCKS = "window[Symbol.for('pagereel')]";
/** These change nothing, so a capture route need not have the browser draw for them. */
const ASKED_EACH_FRAME = new Set<keyof PageApi>(['cursorAt', 'address']);
/** A document that is just starting has no clock for a moment. */
const CLOCKLESS_WAIT_MS = 20;
/** If a load failed, that is reported with its reason within this. */
const LOAD_FAILURE_MS = 500;

/** Calls the mocks in the top document. If the document is replaced meanwhile, asks the new one. */
export async function callMocks<Method extends keyof PageApi>(
  tab: Tab,
  method: Method,
  ...args: Parameters<PageApi[Method]>
): Promise<Answer<Method>> {
  const call = JSON.stringify(JSON.stringify([method, args]));
  for (;;) {
    try {
      const answer = await tab.evaluate(
        `${MOCKS}?.call(${call}) ?? document.readyState`,
        ASKED_EACH_FRAME.has(method),
      );
      if (answer.startsWith('[')) return (JSON.parse(answer) as [Answer<Method>])[0];
      if (answer === 'complete') break;
    } catch (error) {
      if (error instanceof ScriptError) throw new RecordingError(firstLine(error.message), { cause: error });
      if (!(error instanceof DocumentGoneError) || tab.isClosed) throw error;
    }
    await sleep(CLOCKLESS_WAIT_MS);
  }
  await sleep(LOAD_FAILURE_MS);
  throw new RecordingError(
    'The browser shows something that cannot run the mock clock, such as a picture, a PDF, a download or a page that forbids scripts. Give an HTML page or an SVG.',
  );
}

function firstLine(message: string): string {
  return message.replace(/^Error: /, '').replace(/\n[^]*/, '');
}
