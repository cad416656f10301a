import type { Clock } from '../clock/clock.js';
import { Turns } from '../clock/turns.js';
import type { MockConfig } from '../protocol.js';
import { mockBackgroundWork } from './background-work.js';
import { mockWebGl } from './canvases.js';
import { mockDate } from './date.js';
import { mockDelays } from './delays.js';
import { mockFrameCallbacks } from './frame-callbacks.js';
import { mockPerformance } from './performance.js';
import { mockRandom } from './random.js';
import { timeReader } from './reading.js';
import { mockFetch, requestWaiter } from './requests.js';
import { mockRoundTrips } from './round-trips.js';
import { mockTimers } from './timers.js';
import { warnOfLiveSources } from './uncontrolled.js';
import { mockXhr } from './xhr.js';

/** The sources of time that documents and workers share. */
export function mockCommonSources(clock: Clock, config: MockConfig): void {
  const now = timeReader(clock);
  const timeOrigin = config.epoch + config.startedAt;
  mockDate(() => timeOrigin + now());
  mockPerformance(clock, now, timeOrigin);
  mockTimers(clock);
  mockDelays(clock);
  mockFrameCallbacks(clock);
  mockRandom(config.seed, config.seedsCrypto);
  const turns = new Turns(clock);
  const waitFor = requestWaiter(clock, turns);
  mockFetch(clock, waitFor);
  mockXhr(clock, waitFor);
  mockBackgroundWork(clock, turns);
  mockRoundTrips(clock);
  mockWebGl(clock);
  warnOfLiveSources(clock);
}
