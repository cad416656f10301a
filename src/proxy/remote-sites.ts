import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Settings } from '../options/schema.js';
import type { Job } from '../system/job.js';
import type { Quirks } from '../system/quirks.js';
import { Credentials } from './credentials.js';
import { isHttp2, type Exchange, type Reply } from './exchange.js';
import type { HarFile } from './har/reader.js';
import type { HarWriter } from './har/writer.js';
import { labelOf, type Input } from './input.js';
import { LocalNetworkError } from './network/addresses.js';
import { Upstream } from './network/upstream.js';
import type { Replay, Replayer, ReplayRules } from './replay.js';
import { READABLE_ENCODINGS } from './rewrite/body.js';

/** What the proxies of one run share. */
export interface SharedAnswers extends ReplayRules {
  replay?: Replay;
  har?: HarFile;
  harWriter?: HarWriter;
  /** Lets real time pass before each answer. */
  beforeAnswer?: () => Promise<void>;
}

/** The browser asked over HTTP/2, which the site does not speak. A page can tell, as by an empty `statusText`. */
export class NeedsHttp1 extends Error {}

/** Gets the responses of sites: from the network, from another browser's request, or from a HAR file. */
export class RemoteSites {
  readonly credentials: Credentials;
  readonly http1Origins = new Set<string>();
  private readonly upstream: Upstream;
  private readonly language: string | undefined;
  private readonly replayer: Replayer | undefined;

  constructor(
    input: Input,
    settings: Settings,
    private readonly shared: SharedAnswers,
    quirks: Quirks,
    private readonly job: Job,
  ) {
    const mayReachAll = input.local ?? settings.allowLocalNetwork;
    this.upstream = new Upstream(job.stack, settings.insecure, mayReachAll ? undefined : input.url);
    this.credentials = new Credentials(input.url, settings.header, settings.cookie);
    this.language = quirks.ignoresLocale ? (settings.locale ?? 'en-US') : undefined;
    this.replayer = (shared.har ?? shared.replay)?.newSide(shared);
  }

  async answer(exchange: Exchange): Promise<Reply> {
    const { url, request } = exchange;
    const { headers } = request;
    const { har, harWriter } = this.shared;
    if (isHttp2(exchange) && !(await (har ?? this.upstream).speaksHttp2(url))) {
      this.http1Origins.add(url.origin);
      throw new NeedsHttp1();
    }
    if (headers['accept-encoding']?.includes('zstd')) headers['accept-encoding'] = READABLE_ENCODINGS;
    // Chrome's workers send "HeadlessChrome" in some headers, whatever user agent their page was given.
    for (const name of Object.keys(headers).filter((each) => /^(user-agent|sec-ch-ua)/.test(each)))
      headers[name] = String(headers[name]).replace(
        /"HeadlessChrome";[^,]*, |, "HeadlessChrome";[^,]*|Headless(?=Chrome)/,
        '',
      );
    if (this.language) headers['accept-language'] = this.language;
    this.credentials.addToRequest(url, headers);
    const forward = (): Promise<Reply> => this.upstream.forward(exchange);
    const save = (): Promise<Reply> => harWriter?.record(exchange, forward) ?? forward();
    return this.replayer?.(exchange, save) ?? save();
  }

  upgrade(url: URL, request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const refuse = (reason: string): void => {
      this.job.warn('request-failed', `The WebSocket to ${labelOf(url.href)} was refused: ${reason}.`);
      socket.destroy();
    };
    if (this.shared.har) return refuse('--har replays no sockets, and uses no network');
    if (this.shared.onWrite) return this.shared.onWrite(`opens a WebSocket to ${labelOf(url.href)}`);
    this.credentials.addToRequest(url, request.headers);
    this.upstream.http1
      .forwardSocket(url, request, socket, head)
      .catch((error: unknown) =>
        error instanceof LocalNetworkError ? refuse(error.message) : socket.destroy(),
      );
  }
}
