import { setTimeout as sleep } from 'node:timers/promises';
import { DocumentGoneError, type Tab } from '../driver/index.js';
import type { Warn } from '../system/warnings.js';

const LOOK_EVERY_MS = 10;
/** A browser has opened a tab well within this. */
const OPENING_MS = 5000;

/** The recorded tab, and below it those that opened it. */
export class TabStack {
  private readonly tabs: Tab[];

  constructor(
    first: Tab,
    private readonly warn: Warn,
  ) {
    this.tabs = [first];
  }

  get current(): Tab {
    return this.tabs.at(-1)!;
  }

  get background(): Tab[] {
    return this.tabs.slice(0, -1).filter((tab) => !tab.isClosed);
  }

  /**
   * Moves to a tab that has opened, or back from one that has closed. Returns true if it did. `expected` is one that the
   * page has said it opens. Unless `isAllowed`, a new tab is closed.
   */
  async update(expected: { hasUrl: boolean } | undefined, isAllowed: boolean): Promise<boolean> {
    const [before, { opened }] = [this.current, this.tabs[0]!];
    if (expected && isAllowed && !(await until(() => opened.length > 0)))
      this.warn('pop-up-blocked', 'The page tried to open a new tab, but the browser opened none.');
    for (const opening of opened.splice(0)) {
      const tab = await opening;
      if (!tab) continue;
      const staysBlank = isAllowed && (expected?.hasUrl ?? true) && !(await getsDocument(tab));
      // As a browser closes the tab of a download.
      if (!isAllowed || (staysBlank && expected)) await tab.close();
      this.tabs.push(tab);
      expected = undefined;
      if (!isAllowed)
        this.warn('pop-up-blocked', 'The page tried to open a pop-up window, which was blocked.');
    }
    while (this.tabs.length > 1 && this.current.isClosed) this.tabs.pop();
    if (this.current !== before) await this.current.activate();
    return this.current !== before;
  }
}

/** A new tab is blank until its first answer comes. */
async function getsDocument(tab: Tab): Promise<boolean> {
  const hasLeftBlank = (): Promise<boolean> =>
    tab.evaluate('document.URL').then(
      (url) => url !== 'about:blank',
      (error: unknown) => tab.isClosed || !(error instanceof DocumentGoneError),
    );
  while (!(await until(hasLeftBlank))) if (tab.requests.holding().length === 0) return hasLeftBlank();
  return true;
}

async function until(condition: () => boolean | Promise<boolean>): Promise<boolean> {
  for (const end = performance.now() + OPENING_MS; performance.now() < end; await sleep(LOOK_EVERY_MS))
    if (await condition()) return true;
  return false;
}
