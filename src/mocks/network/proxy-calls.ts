import { realFetch } from '../host.js';
import type { MockConfig } from '../protocol.js';
import type { CallHost, TimingRoute } from '../proxy-protocol.js';

type Route = TimingRoute | 'clipboard';

const HOST: CallHost = 'calls.pagereel.invalid';
// The natives, saved before the mocks or the page patch them.
const { text } = Response.prototype;
const { parse, stringify } = JSON;

export function proxyUrl({ routes }: MockConfig, route: Route): string {
  return `${self.origin.startsWith('http:') ? 'http' : 'https'}://${HOST}${routes}${route}`;
}

/** Calls the proxy. Undefined if there is no answer, as while a document unloads. */
export async function askProxy<Answer>(
  config: MockConfig,
  route: Route,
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
