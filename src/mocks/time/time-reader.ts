import type { Clock } from '../clock/clock.js';

/** No page reads the time this often in one instant unless it is waiting for it to change. */
const BUSY_READS = 2_000_000;
const BUSY_WAIT_STEP_MS = 0.01;

/** Returns the function through which the page reads the time. It lets a busy wait end, with a warning. */
export function timeReader(clock: Clock): () => number {
  let reads = 0;
  let latest = 0;
  clock.add({ move: () => (reads = 0) });
  return () => {
    latest = Math.max(latest, clock.reading);
    if (++reads > BUSY_READS) {
      clock.warn(
        'busy-wait',
        'A script waits in a loop for time to pass. Its clock was let run ahead so that the loop ends.',
      );
      latest += BUSY_WAIT_STEP_MS;
    }
    return latest;
  };
}
