import type { Clock } from '../clock/clock.js';
import { RAISE_TIMEOUT } from '../clock/limits.js';
import { realAnimationFrame } from '../host.js';
import { isAwaitingUpdate } from '../animations/view-transitions.js';

/** The driver adds this global function if the browser draws frames only on request. */
const BINDING = '__pagereelPaint';
/** The shorter wait for a real frame when the browser may not be drawing at all. */
const UNLIKELY_FRAME_MS = 2000;

const askForFrame = Reflect.get(self, BINDING) as ((payload: string) => void) | undefined;
Reflect.deleteProperty(self, BINDING);
let hasMissedFrame = false;

/** A browser draws nothing in a hidden tab, or while a view transition waits for its update, which may wait for page time. */
export function mayNotDraw(): boolean {
  return isAwaitingUpdate() || document.hidden;
}

/** Resolves after one real frame of the browser, including its events and observers. */
export async function paint({ host, limits }: Clock): Promise<void> {
  const warning = (): string | undefined => {
    if (mayNotDraw()) return undefined;
    hasMissedFrame = true;
    return `The browser took too long to draw the page, so events and pictures may be late. ${RAISE_TIMEOUT}`;
  };
  const drawn = new Promise(realAnimationFrame);
  askForFrame?.('');
  await limits.wait(drawn, {
    ms: hasMissedFrame || mayNotDraw() ? UNLIKELY_FRAME_MS : undefined,
    code: 'uncertain-frame',
    warning,
  });
  // Intersection observers report in a task that the frame posts.
  await host.nextTask();
  await host.nextTask();
}
