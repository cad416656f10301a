import { host, realAnimationFrame } from '../host.js';

/** The driver adds this where the browser draws a frame only when asked. */
const BINDING = '__pagereelPaint';

/** A browser draws nothing while a view transition waits for its update, which may wait for page time. */
const LONGEST_FRAME_MS = 2000;

const askForFrame = Reflect.get(self, BINDING) as ((payload: string) => void) | undefined;
Reflect.deleteProperty(self, BINDING);

/** Resolves after one real frame of the browser, with its events and observers. */
export async function paint(): Promise<void> {
  await new Promise<void>((resolve) => {
    const cancel = host.after(LONGEST_FRAME_MS, resolve);
    realAnimationFrame(() => resolve(cancel()));
    askForFrame?.('');
  });
  // Intersection observers report in a task that the frame posts.
  await host.nextTask();
  await host.nextTask();
}
