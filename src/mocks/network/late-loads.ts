import type { Clock } from '../clock/clock.js';
import type { MockConfig } from '../protocol.js';
import { askProxy } from './proxy-calls.js';

/** Most loads end before the first question, so a page that has no late ones pays nothing. */
const PAUSE_MS = { first: 60, firstIfExpected: 2, longest: 200 };

/** While loads hold the clock, asks the proxy which of them wait for page time, and lets those go. */
export function watchLateLoads(clock: Clock, config: MockConfig): void {
  const { loads, limits } = clock;
  let [isAsking, isExpected] = [false, config.hasLatency];
  let pauseMs = 0;
  /** An answer that was asked for before the latest release is out of date. */
  let releases = 0;

  const ask = async (): Promise<void> => {
    const [held, askedAfter] = [loads.holding(), releases];
    if (held.length === 0) return;
    const question = held.map(([url, sameUrl]) => [url, loads.startsOf(sameUrl)]);
    const areLate = await askProxy<boolean[]>(config, 'late', question);
    if (askedAfter !== releases) return;
    for (const [url, sameUrl] of held.filter((_, index) => areLate?.[index])) {
      isExpected = true;
      loads.setLate(url, sameUrl);
    }
  };
  const keepAsking = async (): Promise<void> => {
    isAsking = true;
    do {
      await limits.pause(pauseMs);
      pauseMs = Math.min(2 * pauseMs, PAUSE_MS.longest);
      await ask();
    } while (loads.holding().length > 0);
    isAsking = false;
  };

  loads.onHold(() => {
    pauseMs = isExpected ? PAUSE_MS.firstIfExpected : PAUSE_MS.first;
    if (!isAsking) void keepAsking();
  });
  clock.add({
    arrive({ kind }) {
      if (kind !== 'answers') return;
      releases++;
      loads.resumeLate();
    },
  });
}
