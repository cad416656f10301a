import type { LatencyRule } from '../../options/page.js';
import {
  asksByScript,
  asksForDocument,
  asksForMedia,
  asksForTopDocument,
  type Exchange,
} from '../exchange.js';
import { urlMatcher } from '../url-glob.js';

/** `--latency`: how much page time each request takes. */
export class Latency {
  private readonly rules: Array<LatencyRule & { matches: (exchange: Exchange) => boolean }>;
  private readonly used = new Set<LatencyRule['glob']>();
  private documentAt: number | undefined;

  constructor(rules: LatencyRule[]) {
    // A glob wins over a bare time, and a later rule over an earlier one.
    const ordered = rules.toReversed().sort((one, other) => Number(!one.glob) - Number(!other.glob));
    this.rules = ordered.map((rule) => {
      const matches = rule.glob === undefined ? undefined : urlMatcher(rule.glob);
      return { ...rule, matches: (exchange) => matches?.(exchange.url) ?? asksByScript(exchange) };
    });
  }

  /** In milliseconds. Undefined for a request that no rule applies to. */
  of(exchange: Exchange, time: number): LatencyRule['ms'] | undefined {
    const { request } = exchange;
    if (asksForDocument(request)) this.documentAt = time;
    // A browser draws nothing until a document has its first scripts and styles, and the clock waits for media itself.
    const isExempt =
      asksForTopDocument(request) || asksForMedia(request) || (time === this.documentAt && isCode(exchange));
    const matching = isExempt ? [] : this.rules.filter(({ matches }) => matches(exchange));
    for (const { glob } of matching) this.used.add(glob);
    return matching[0]?.ms;
  }

  unusedGlobs(): string[] {
    return this.rules.flatMap(({ glob }) => (glob === undefined || this.used.has(glob) ? [] : [glob]));
  }
}

function isCode({ url, request: { headers } }: Exchange): boolean {
  const destination = headers['sec-fetch-dest'];
  // Plain HTTP sites get no Sec-Fetch headers.
  if (destination === undefined) return /\.(m?js|css)$/i.test(url.pathname);
  return /^(script|style|.*worker)$/.test(String(destination));
}
