import type { IncomingHttpHeaders } from 'node:http';
import type { Job } from '../../system/job.js';
import { asksByScript, asksForMedia, isRead, type Exchange, type Reply } from '../exchange.js';
import { isHotReload } from '../timing/hot-reload.js';
import type { TimedLog } from '../timing/timed-log.js';
import type { Asker } from './asker.js';
import { digestOfAnswer, FAILED } from './digest.js';
import type { Question, Visitor } from './visitor.js';

/** An answer that had not begun when the page closed, and now takes longer than this, is a server that waits for news. */
const LONGEST_LATE_ANSWER_SECONDS = 5;
/** Vite puts a new token for its hot reloading into this script whenever it starts. */
const VITE_CLIENT = /\/@vite\/client$/;

interface Note {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  /** The page may have read only parts of it, and other parts the next time. */
  isMedia: boolean;
  log: TimedLog | undefined;
  head?: Pick<Reply, 'status' | 'headers'>;
  /** Set once the answer has come whole, or has failed. */
  digest?: string;
}

export type Answered = Question & { digest: string };

/** Either what to ask in order to know that a page would get the same again, or in words why that cannot be known. */
export type Findings = { answers: Answered[]; doubt?: never } | { answers?: never; doubt: string };

/** Notes what the pages of one recording ask of sites, and what they get. */
export class AnswerNotes {
  private readonly reads: Note[] = [];
  private readonly writes: Array<{ method: string; url: URL }> = [];
  private readonly sockets: Array<{ url: URL; isHotReload: () => boolean }> = [];

  /** `job` is that of the page's proxy, whose end cuts off what is still open. */
  async record(exchange: Exchange, forward: () => Promise<Reply>, job: Job): Promise<Reply> {
    const { url, request, response, shared } = exchange;
    const { method = 'GET' } = request;
    if (VITE_CLIENT.test(url.pathname)) return forward();
    if (!isRead(request)) return (this.writes.push({ method, url }), forward());
    const note: Note = {
      method,
      url,
      headers: { ...request.headers },
      isMedia: asksForMedia(request),
      log: shared?.log,
    };
    this.reads.push(note);
    const fail = (): void => {
      const isWanted = !job.signal.aborted && !(shared ? shared.unwanted.aborted : response.destroyed);
      if (isWanted) note.digest = FAILED;
    };
    const reply = await forward().catch((error: Error) => (fail(), Promise.reject(error)));
    note.head = { status: reply.status, headers: structuredClone(reply.headers) };
    digestOfAnswer(reply, asksByScript(exchange)).then(
      (digest) => void (note.isMedia || (note.digest = digest)),
      () => void (note.isMedia || fail()),
    );
    return reply;
  }

  /** Whether it is for hot reloading may show only in its first message. */
  recordSocket(url: URL, isHotReload: () => boolean): void {
    this.sockets.push({ url, isHotReload });
  }

  /** Call this when the pages have closed. What they did not read to its end is asked for once more. */
  async findings(visitor: Visitor, asker: Asker): Promise<Findings> {
    const reads = this.reads.filter(({ url, digest }) => digest !== undefined || !isHotReload(url));
    // The first by the alphabet, so that the order of requests does not change the record.
    const [doubt] = [
      ...this.writes.map(({ method, url }) => `it sends ${method} to ${visitor.labelOf(url)}`),
      ...this.sockets.flatMap(({ url, isHotReload }) =>
        isHotReload() ? [] : `it uses a WebSocket to ${visitor.labelOf(url)}`,
      ),
      ...reads.filter(isLive).map(({ url }) => `it listens to ${visitor.labelOf(url)} as a stream`),
    ].sort();
    if (doubt) return { doubt };

    for (const { url, head } of reads) if (head) visitor.receive(url, head.headers);
    const answers = new Map<string, Answered>();
    const doubts: string[] = [];
    const completed = new Map<string, Promise<string | undefined>>();
    const adding = reads
      .filter((note) => !this.isRevalidation(note))
      .map(async (note) => {
        const { range: _range, ...whole } = note.headers;
        const headers = note.isMedia ? whole : note.headers;
        const question = visitor.questionFor(note.method, note.url, headers);
        if (typeof question === 'string') return doubts.push(question);
        const key = JSON.stringify(question);
        if (!note.digest && !completed.has(key)) completed.set(key, complete({ ...note, headers }, asker));
        const digest = note.digest ?? (await completed.get(key));
        if (!digest) doubts.push(`the answer from ${visitor.labelOf(note.url)} did not come whole`);
        else if ((answers.get(key)?.digest ?? digest) === digest) answers.set(key, { ...question, digest });
        else doubts.push(`${visitor.labelOf(note.url)} answers differently each time`);
      });
    await Promise.all(adding);
    if (doubts.length > 0) return { doubt: doubts.sort()[0]! };
    return { answers: [...answers.keys()].sort().map((key) => answers.get(key)!) };
  }

  /** The browser has asked whether its copy is still good, and that copy has a note of its own. */
  private isRevalidation({ url, head }: Note): boolean {
    return (
      head?.status === 304 &&
      this.reads.some((each) => each.url.href === url.href && each.head?.status === 200)
    );
  }
}

/** Its pace was a part of the picture, or it may never end. */
function isLive({ log, head, digest, isMedia }: Note): boolean {
  const hasLength = head?.headers['content-length'] !== undefined;
  const mayNeverEnd = isMedia ? !hasLength && head?.status === 200 : log?.endAt === undefined && !hasLength;
  return log?.isTimed === true || (head !== undefined && digest === undefined && mayNeverEnd);
}

/** Undefined if the whole answer cannot be had, or is no longer the one of which the page got a part. */
async function complete({ method, url, headers, head }: Note, asker: Asker): Promise<string | undefined> {
  const { 'if-none-match': _tag, 'if-modified-since': _date, 'if-range': _range, ...plain } = headers;
  const again = await asker.ask(method, url, plain, head ? undefined : LONGEST_LATE_ANSWER_SECONDS);
  const isSame = ['etag', 'last-modified'].every(
    (name) => !head || head.headers[name] === again.headers[name],
  );
  return isSame && !(head && again.digest === FAILED) ? again.digest : undefined;
}
