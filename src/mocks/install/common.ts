import type { Clock } from '../clock/clock.js';
import { CompletionOrder } from '../clock/completion-order.js';
import type { Tree } from '../document/tree.js';
import type { MockConfig } from '../protocol.js';
import { mockBackgroundWork } from '../background/background-work.js';
import { mockWebGl } from '../rendering/canvases.js';
import { mockCodecs } from '../background/codecs.js';
import { mockCookies } from '../environment/cookies.js';
import { mockDate } from '../time/date.js';
import { mockDelays } from '../time/delays.js';
import { FirstPicture } from '../libraries/first-picture.js';
import { mockFrameCallbacks } from '../time/frame-callbacks.js';
import { mockIdleCallbacks } from '../time/idle-callbacks.js';
import { warnOfMissingGraphics } from '../warnings/missing-graphics.js';
import { mockPerformance } from '../time/performance.js';
import { mockPorts } from '../background/ports.js';
import { mockRandom } from '../environment/random.js';
import { timeReader } from '../time/time-reader.js';
import { mockFetch, requestWaiter } from '../network/requests.js';
import { mockRoundTrips } from '../background/round-trips.js';
import { mockEventSource } from '../network/event-source.js';
import { watchLateLoads } from '../network/late-loads.js';
import { PacedBodies } from '../network/paced-bodies.js';
import { Pieces } from '../network/pieces.js';
import { mockSockets } from '../network/sockets.js';
import { mockTimers } from '../time/timers.js';
import { warnOfLiveSources } from '../warnings/uncontrolled.js';
import { mockXhr } from '../network/xhr.js';
import { mockLocale } from '../environment/locale.js';

/** The sources of time that documents and workers share. Only a document has a `tree`. */
export function mockCommonSources(clock: Clock, config: MockConfig, tree?: Tree): void {
  const now = timeReader(clock);
  const timeOrigin = config.epoch + config.startedAt;
  if (config.locale) mockLocale(config.locale);
  mockDate(() => timeOrigin + now());
  mockPerformance(clock, now, timeOrigin);
  mockTimers(clock);
  mockDelays(clock);
  mockFrameCallbacks(clock, tree && new FirstPicture(clock, tree));
  mockIdleCallbacks(clock, now);
  mockRandom(clock, config);
  const order = new CompletionOrder(clock);
  const waitFor = requestWaiter(clock, order);
  const pieces = new Pieces(clock, config);
  const bodies = new PacedBodies(clock, pieces);
  mockFetch(clock, waitFor, bodies);
  mockXhr(clock, config, waitFor, pieces);
  // In the preview, servers keep their own time.
  if (!config.isPreviewed) {
    watchLateLoads(clock, config);
    mockSockets(clock, pieces, config.routes);
    mockEventSource(clock);
  }
  mockCodecs(clock);
  mockCookies(clock, () => timeOrigin + now(), config.isPreviewed);
  mockBackgroundWork(clock, order, bodies);
  mockRoundTrips(clock);
  mockPorts(clock, tree);
  mockWebGl(clock);
  warnOfMissingGraphics(clock, tree);
  warnOfLiveSources(clock);
}
