import { TimeoutError, type ClockedPage } from '../clocked-page/index.js';
import type { Located } from '../mocks/protocol.js';
import type { Settings } from '../options/schema.js';
import { UsageError } from '../system/errors.js';

export type SetUpAction = { waitFor: string } | { click: string };
type Visible = Located & { state: 'visible' };

/** All that comes before the recording. Page time moves only while there is something to wait for. */
export class SetUp {
  private ticks = 0;

  constructor(
    private readonly page: ClockedPage,
    private readonly settings: Settings,
    private readonly actions: SetUpAction[],
  ) {}

  checkSelectors(): Promise<void> {
    const { hide, selector, until } = this.settings;
    return checkSelectors(this.page, {
      '--wait-for': this.actions.map((action) => ('waitFor' in action ? action.waitFor : undefined)),
      '--click': this.actions.map((action) => ('click' in action ? action.click : undefined)),
      '--hide': hide,
      '--selector': [selector],
      '--until': [until],
    });
  }

  /** Lets one refresh pass. */
  async tick(doing: string): Promise<void> {
    if (this.ticks === 0) await this.page.advanceTo(doing, 0);
    await this.page.advanceTo(doing, (++this.ticks * 1000) / this.settings.refresh);
  }

  /** Does the waits and clicks of the options, and applies those that hold from then on. */
  async finish(): Promise<void> {
    const { page } = this;
    const { hide, selector, until } = this.settings;
    for (const action of this.actions)
      await ('waitFor' in action ? this.waitFor(action.waitFor, false) : this.click(action.click));
    if (selector) await page.ask(`scrolling to "${selector}"`, 'locate', selector, true);
    page.hidden = hide;
    page.watched = until;
  }

  private async click(selector: string): Promise<void> {
    const { point } = await this.waitFor(selector, true);
    const doing = `clicking "${selector}"`;
    if (this.page.hasTouch)
      return this.page.input(doing, [
        { type: 'touchStart', at: point },
        { type: 'touchEnd', at: point },
      ]);
    await this.page.input(doing, [
      { type: 'move', to: point },
      { type: 'down', at: point, clicks: 1 },
      { type: 'up', at: point, clicks: 1 },
    ]);
  }

  /** Until the element is visible and, if `toClick`, in view and free of obstacles. */
  private async waitFor(selector: string, toClick: boolean): Promise<Visible> {
    const { page } = this;
    const doing = `waiting for "${selector}"`;
    const deadline = performance.now() + page.timeoutSeconds * 1000;
    for (;;) {
      const located = await page.ask(doing, 'locate', selector, toClick);
      if (located.state === 'visible' && !(toClick && located.obstacle)) return located;
      if (performance.now() > deadline)
        throw new TimeoutError(`Timed out after ${page.timeoutSeconds} s ${doing}. ${whyNot(located)}`);
      await this.tick(doing);
    }
  }
}

export function whyNot(located: Located): string {
  if (located.state === 'visible') return `It cannot be clicked, because ${located.obstacle}.`;
  return located.state === 'hidden'
    ? 'It is in the page, but not visible.'
    : 'Nothing in the page matches it; check its spelling.';
}

/** Only a browser knows which selectors it takes, so this is the earliest that they can be checked. */
export async function checkSelectors(
  page: ClockedPage,
  selectorsByFlag: Record<string, Array<string | undefined>>,
): Promise<void> {
  for (const [flag, selectors] of Object.entries(selectorsByFlag)) {
    for (const selector of selectors.filter((each) => each !== undefined)) {
      const { state } = await page.ask(`checking "${selector}"`, 'locate', selector, false);
      if (state === 'invalid')
        throw new UsageError(`${flag} must be a CSS selector, got ${JSON.stringify(selector)}`);
    }
  }
}
