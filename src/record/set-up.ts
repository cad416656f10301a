import type { Located } from '../mocks/protocol.js';
import { UsageError } from '../system/errors.js';
import type { Request } from './request.js';
import type { Director } from './script.js';
import type { Stage } from './stage.js';

export type SetUpAction = { waitFor: string } | { click: string };
type Visible = Located & { state: 'visible' };

/** All that comes before the recording. Page time moves only while there is something to wait for. */
export async function runSetUp(
  stage: Stage,
  { settings, setUp: actions }: Request,
  director?: Director,
): Promise<void> {
  const { hide, selector, until, refresh } = settings;
  await checkSelectors(stage, {
    '--wait-for': actions.map((action) => ('waitFor' in action ? action.waitFor : undefined)),
    '--click': actions.map((action) => ('click' in action ? action.click : undefined)),
    '--hide': hide,
    '--selector': [selector],
    '--until': [until],
  });
  let ticks = 0;
  const moveOn = async (): Promise<void> => {
    if (ticks === 0) await stage.refresh({ time: 0 });
    await stage.refresh({ time: (++ticks * 1000) / refresh });
  };
  await director?.setUp(moveOn);
  await waitAndClick(stage, actions, moveOn);
  if (selector) await stage.within(`scrolling to "${selector}"`, () => stage.call('locate', selector, true));
  stage.hidden = hide;
  stage.watched = until;
}

async function waitAndClick(
  stage: Stage,
  actions: SetUpAction[],
  moveOn: () => Promise<void>,
): Promise<void> {
  for (const action of actions) {
    if ('waitFor' in action) {
      await waitForElement(stage, action.waitFor, false, moveOn);
      continue;
    }
    const { point } = await waitForElement(stage, action.click, true, moveOn);
    await stage.within(`clicking "${action.click}"`, () =>
      stage.input([
        { type: 'move', to: point },
        { type: 'down', at: point, clicks: 1 },
        { type: 'up', at: point, clicks: 1 },
      ]),
    );
  }
}

/** Calls `moveOn` until the element is visible and, if `toClick`, in view and free of obstacles. */
async function waitForElement(
  stage: Stage,
  selector: string,
  toClick: boolean,
  moveOn: () => Promise<void>,
): Promise<Visible> {
  const doing = `waiting for "${selector}"`;
  const deadline = performance.now() + stage.timeout * 1000;
  for (;;) {
    const located = await stage.within(doing, () => stage.call('locate', selector, toClick));
    if (located.state === 'visible' && !(toClick && located.obstacle)) return located;
    if (performance.now() > deadline) throw stage.timedOut(doing, whyNot(located));
    await stage.within(doing, moveOn);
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
  stage: Stage,
  selectorsByFlag: Record<string, Array<string | undefined>>,
): Promise<void> {
  for (const [flag, selectors] of Object.entries(selectorsByFlag)) {
    for (const selector of selectors.filter((each) => each !== undefined)) {
      const { state } = await stage.within(`checking "${selector}"`, () =>
        stage.call('locate', selector, false),
      );
      if (state === 'invalid')
        throw new UsageError(`${flag} must be a CSS selector, got ${JSON.stringify(selector)}`);
    }
  }
}
