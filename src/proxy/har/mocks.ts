import { UsageError } from '../../system/errors.js';
import { endpointAt, preflightedMethod, preflightReply, type Exchange, type Reply } from '../exchange.js';
import { readAll } from '../rewrite/body.js';
import { withoutFragment } from '../urls.js';
import { isMocked, type Entry } from './format.js';
import { HarFile, NotInHarError } from './reader.js';
import { adviceOnBody } from './saved-body.js';
import { closestTo } from './saved-request.js';
import { openHar, type HarSource } from './source.js';

/** Gives one page the mocked answers. Undefined leaves the request to its site. */
export type Mocker = (exchange: Exchange) => Promise<Reply | undefined>;

/** `--har-mocks`: what the routes of a Playwright test answered in place of the site. */
export class HarMocks {
  private readonly har: HarFile;
  /** For each endpoint with a mocked answer, all of its entries, because a route may pass some requests on. */
  private readonly entries = new Map<string, Entry[]>();

  static async read(path: string, onFile?: (path: string) => void): Promise<HarMocks> {
    return new HarMocks(await openHar('--har-mocks', path, onFile));
  }

  private constructor(private readonly source: HarSource) {
    this.har = new HarFile(source);
    const startOf = ({ startedDateTime = '' }: Entry): number => Date.parse(startedDateTime);
    for (const entry of source.log.entries.toSorted((one, other) => startOf(one) - startOf(other) || 0)) {
      const endpoint = endpointAt(entry.request.method, new URL(entry.request.url));
      if (!this.entries.get(endpoint)?.push(entry)) this.entries.set(endpoint, [entry]);
    }
    for (const [endpoint, entries] of this.entries)
      if (!entries.some(isMocked)) this.entries.delete(endpoint);
    if (this.entries.size === 0)
      throw new UsageError(
        `"${source.path}" has no answer that a Playwright route has mocked. To replay all of it, use --har.`,
      );
  }

  /** Whether the site need not exist for this request. */
  covers(exchange: Exchange): boolean {
    return this.entriesFor(exchange)?.every(isMocked) ?? false;
  }

  /** Repeated requests get their answers in order, and then the last again. */
  newSide(onOtherRequest: (exchange: Exchange) => void): Mocker {
    const used = new Set<Entry>();
    return async (exchange) => {
      const { url, request } = exchange;
      const all = this.entriesFor(exchange);
      if (!all) return undefined;
      if (preflightedMethod(exchange)) return preflightReply(request);
      exchange.body ??= await readAll(request);
      // A query may hold the time. The test kept such a request from the site, which it might change.
      const ofUrl = all.filter((entry) => withoutFragment(new URL(entry.request.url).href) === url.href);
      const { alike, isOther } = await closestTo(exchange, ofUrl.length > 0 ? ofUrl : all, this.source);
      const entry = alike.find((each) => !used.has(each)) ?? alike.at(-1)!;
      used.add(entry);
      if (isOther || ofUrl.length === 0) onOtherRequest(exchange);
      if (entry._wasAborted) throw new NotInHarError("the test's route had aborted it");
      if (!entry._wasFulfilled) return undefined;
      const advice = adviceOnBody(entry, { ...this.source, isTrace: true });
      if (advice) throw new NotInHarError(`the trace lacks what the test's route answered. ${advice}`);
      return this.har.replyOf(entry, exchange);
    };
  }

  private entriesFor(exchange: Exchange): Entry[] | undefined {
    return this.entries.get(endpointAt(preflightedMethod(exchange) ?? exchange.request.method, exchange.url));
  }
}
