import { realFetch } from '../host.js';
import type { MockConfig, TimingHost, TimingRoute } from '../protocol.js';

const HOST: TimingHost = 'timing.pagereel.invalid';
// The natives, saved before the mocks or the page patch them.
const { text } = Response.prototype;
const { parse, stringify } = JSON;

export function proxyUrl({ routes }: MockConfig, route: TimingRoute): string {
  return `${self.origin.startsWith('http:') ? 'http' : 'https'}://${HOST}${routes}${route}`;
}

/** Asks the proxy about the time that requests take. Undefined if there is no answer, as while a document unloads. */
export async function askProxy<Answer>(
  config: MockConfig,
  route: TimingRoute,
  question: unknown,
): Promise<Answer | undefined> {
  try {
    // Without credentials, the browser would not send the proxy's password either.
    const init = { method: 'POST', body: stringify(question), credentials: 'include' } as const;
    return parse(await text.call(await realFetch(proxyUrl(config, route), init))) as Answer;
  } catch {
    return undefined;
  }
}
