import { realNow } from '../host.js';
import type { Clock } from './clock.js';

/** Resolves once `condition` holds, or after `limit` of real time. */
export async function until(clock: Clock, condition: () => boolean, limit = Infinity): Promise<void> {
  const end = realNow() + limit;
  while (!condition() && realNow() < end) await new Promise<void>((resolve) => clock.host.after(4, resolve));
}
