import type { IncomingHttpHeaders } from 'node:http';
import type { Settings } from '../options/schema.js';
import type { Job } from '../system/job.js';
import type { Quirks } from '../system/quirks.js';
import type { AnswerNotes } from './answers/notes.js';
import { Credentials } from './credentials.js';
import { asksByScript, isHttp2, isRead, type Exchange, type Reply } from './exchange.js';
import type { HarMocks, Mocker } from './har/mocks.js';
import { NotInHarError, type HarFile } from './har/reader.js';
import type { HarWriter } from './har/writer.js';
import { labelOf, type Input } from './input.js';
import type { Keeper } from './kept-answers.js';
import { LocalNetworkError } from './network/addresses.js';
import { Upstream } from './network/upstream.js';
import type { Replay, Replayer, ReplayRules } from './replay.js';
import { decompressing, READABLE_ENCODINGS } from './rewrite/body.js';
import { isThirdPartyCall } from './third-party.js';
import { isHotReload } from './timing/hot-reload.js';
import type { Upgrade } from './timing/page-socket.js';
import { warnOfOtherRequest } from './timing/replay-warnings.js';
import { connectSocket, type Conversation } from './timing/site-socket.js';

/** What the proxies of one run share. */
export interface SharedAnswers extends ReplayRules {
  replay?: Replay;
  har?: HarFile;
  /** Takes the place of both, for `pagereel init`. */
  keeper?: Keeper;
  harMocks?: HarMocks;
  harWriter?: HarWriter;
  answerNotes?: AnswerNotes;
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
  private readonly mocker: Mocker | undefined;
  private readonly replayer: Replayer | undefined;

  constructor(
    private readonly input: Input,
    settings: Settings,
    private readonly shared: SharedAnswers,
    quirks: Quirks,
    private readonly job: Job,
  ) {
    const mayReachAll = input.local ?? settings.allowLocalNetwork;
    this.upstream = new Upstream(job.stack, settings.insecure, mayReachAll ? undefined : input.url);
    this.credentials = new Credentials(input.url, settings.header, settings.cookie);
    this.language = quirks.ignoresLocale ? (settings.locale ?? 'en-US') : undefined;
    this.mocker = shared.harMocks?.newSide(({ url, request }) =>
      job.warn(
        'sent-differently',
        `The page sent another ${request.method} to ${labelOf(url.href)} than in the Playwright test, so the test's mock may not fit. If it sends the time, set --date.`,
      ),
    );
    this.replayer =
      shared.keeper ??
      (shared.har ?? shared.replay)?.newSide(shared, (exchange) => {
        const { url, request } = exchange;
        // What analytics send differs every time, and nothing is drawn from their answers.
        const isUnread = request.headers['sec-fetch-mode'] === 'no-cors';
        if (isUnread || (!shared.har && isThirdPartyCall(exchange, input.url))) return;
        warnOfOtherRequest(job, `sent another ${request.method} to ${labelOf(url.href)}`, settings.har);
      });
  }

  async answer(exchange: Exchange): Promise<Reply> {
    const { url, request } = exchange;
    const { headers } = request;
    const { harMocks, harWriter } = this.shared;
    if (isHttp2(exchange) && !harMocks?.covers(exchange) && !(await this.speaksHttp2(exchange))) {
      this.http1Origins.add(url.origin);
      throw new NeedsHttp1();
    }
    const mocked = this.mocker && (await this.mocker(exchange));
    if (mocked) return mocked;
    if (headers['accept-encoding']?.includes('zstd')) headers['accept-encoding'] = READABLE_ENCODINGS;
    // Chrome's workers send "HeadlessChrome" in some headers, whatever user agent their page was given.
    for (const name of Object.keys(headers).filter((each) => /^(user-agent|sec-ch-ua)/.test(each)))
      headers[name] = String(headers[name]).replace(
        /"HeadlessChrome";[^,]*, |, "HeadlessChrome";[^,]*|Headless(?=Chrome)/,
        '',
      );
    if (this.language) headers['accept-language'] = this.language;
    this.credentials.addToRequest(url, headers);
    restoreLastEventId(headers);
    const forward = async (): Promise<Reply> => {
      const reply = await this.noted(exchange, () => this.upstream.forward(exchange));
      const mayBeStream = asksByScript(exchange) && !('content-length' in reply.headers);
      return mayBeStream && exchange.shared && request.method !== 'HEAD' ? decompressing(reply) : reply;
    };
    const save = (): Promise<Reply> => harWriter?.record(exchange, forward) ?? forward();
    return this.replayer?.answer(exchange, save) ?? save();
  }

  /** The site's side of a WebSocket that the mocks have opened. */
  converse(url: URL, { request, socket }: Upgrade): Conversation {
    const { harWriter, answerNotes } = this.shared;
    this.credentials.addToRequest(url, request.headers);
    const socketUrl = new URL(url.href.replace(/^http/, 'ws'));
    const conversation = this.replayer!.socket(socketUrl, request, (store) => {
      const opened = connectSocket(socketUrl, request, this.upstream.connect(url), store);
      harWriter?.recordSocket(request, opened);
      answerNotes?.recordSocket(url, () => opened.log.isHotReload);
      const send: Conversation['send'] = (...message) => {
        if (!opened.log.isHotReload) this.job.writes();
        opened.send(...message);
      };
      return { ...opened, send };
    });
    conversation.accepted.catch((error: unknown) => (this.warnOfRefusal(url, error), socket.destroy()));
    return conversation;
  }

  /** Passes on a WebSocket that is not under the clock, as in the preview or a shared worker. */
  passSocket(url: URL, { request, socket, head }: Upgrade): void {
    const { onWrite, har, keeper, answerNotes } = this.shared;
    if (keeper?.allowsSocket(url, request) === false) return void socket.destroy();
    if (onWrite) return onWrite(`opens a WebSocket to ${labelOf(url.href)}`);
    this.credentials.addToRequest(url, request.headers);
    if (!har)
      answerNotes?.recordSocket(url, () => isHotReload(url, request.headers['sec-websocket-protocol']));
    const passing = har
      ? Promise.reject(new NotInHarError('it is not under the clock, so --har cannot replay it'))
      : this.upstream.http1.forwardSocket(url, request, socket, head);
    passing.catch((error: unknown) => (this.warnOfRefusal(url, error), socket.destroy()));
  }

  private async speaksHttp2(exchange: Exchange): Promise<boolean> {
    const { har } = this.shared;
    if (har) return har.speaksHttp2(exchange.url);
    try {
      return await this.upstream.speaksHttp2(exchange.url);
    } catch (error) {
      // A site that cannot be reached is an answer too.
      await this.noted(exchange, () => Promise.reject(error as Error));
      throw error;
    }
  }

  /** Every request that goes to a site passes here. */
  private noted(exchange: Exchange, forward: () => Promise<Reply>): Promise<Reply> {
    const { request } = exchange;
    // No page can read the answer to a beacon, and one to a third party changes nothing on the page's own site.
    const isBeacon =
      request.headers['sec-fetch-mode'] === 'no-cors' && isThirdPartyCall(exchange, this.input.url);
    if (!isRead(request) && isBeacon) return forward();
    if (!isRead(request)) this.job.writes();
    return this.shared.answerNotes?.record(exchange, forward, this.job) ?? forward();
  }

  private warnOfRefusal(url: URL, error: unknown): void {
    if (error instanceof LocalNetworkError || error instanceof NotInHarError)
      this.job.warn('request-failed', `The WebSocket to ${labelOf(url.href)} was refused: ${error.message}.`);
  }
}

/** The mocks' `EventSource` sends this inside Accept, because a header of its own would need a preflight. */
function restoreLastEventId(headers: IncomingHttpHeaders): void {
  const [, type, id] = /^(text\/event-stream); last-event-id=(.*)/.exec(headers.accept ?? '') ?? [];
  if (id === undefined) return;
  headers.accept = type;
  headers['last-event-id'] = Buffer.from(id, 'base64url')
    .toString('latin1')
    .replace(/[\0\r\n]/g, '');
}
