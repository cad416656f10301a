import { host, realAnimationFrame } from '../host.js';

/** The driver adds this where the browser draws a frame only when asked. */
const BINDING = '__pagereelPaint';

const askForFrame = Reflect.get(self, BINDING) as ((payload: string) => void) | undefined;
Reflect.deleteProperty(self, BINDING);

/** Resolves after one real frame of the browser, with its events and observers. */
export async function paint(): Promise<void> {
  await new Promise((resolve) => {
    realAnimationFrame(resolve);
    askForFrame?.('');
  });
  // Intersection observers report in a task that the frame posts.
  await host.nextTask();
  await host.nextTask();
}
