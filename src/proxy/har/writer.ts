import { isUtf8 } from 'node:buffer';
import { stat } from 'node:fs/promises';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Settings } from '../../options/schema.js';
import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { asksForMedia, mediaTypeOf, type Exchange, type Reply } from '../exchange.js';
import { labelOf } from '../input.js';
import { readAll, readBody } from '../rewrite/body.js';
import { BodyStore, type StoredBody } from '../stored-body.js';
import type { Conversation } from '../timing/site-socket.js';
import { QUICK_MS } from '../timing/streams.js';
import type { TimedLog } from '../timing/timed-log.js';
import { LARGEST_HAR_BYTES, type Entry, type Field } from './format.js';

/** Any other request header may hold a login, and a replay needs none of them. */
const KEPT_REQUEST_HEADERS = /^(accept|accept-language|content-type|range|user-agent)$/;
const LEFT_OUT_OF_ANSWERS = /cookie|authorization|authentication-info|^(content|transfer)-encoding$/;
/** A replay needs these headers, even if they contain a cookie's value, such as a language or a host name. */
const NEVER_SECRET = /^(content-(type|range|length|security-policy)|access-control-.*|location)$/;
/** A shorter value would be found in headers by chance. */
const SHORTEST_SECRET = 6;
/** Up to this size, text is saved as text, so that it can be searched for secrets. */
const LARGEST_TEXT_BYTES = 4 * 2 ** 20;

interface Saved {
  startedAt: Date;
  url: URL;
  request: IncomingMessage;
  sent: Buffer | undefined;
  log: TimedLog | undefined;
  answer?: Omit<Reply, 'body'> & { body?: StoredBody };
  socket?: Conversation;
}

/** `--save-har`: keeps what sites answer in one run. */
export class HarWriter {
  private readonly saved: Saved[] = [];
  private readonly store: BodyStore;
  private readonly secrets: string[];
  private readonly ownHeaders: string[];

  static async open(settings: Settings, job: Job): Promise<HarWriter | undefined> {
    const { saveHar: path, har } = settings;
    if (path === undefined) return undefined;
    if (har !== undefined)
      throw new UsageError(
        '--save-har saves what sites answer, but with --har none is asked. Leave one out.',
      );
    if (!/\.(har|json)$/i.test(path) || (await stat(path).catch(() => undefined))?.isDirectory())
      throw new UsageError(`--save-har must be a file that ends in .har, got "${path}"`);
    return new HarWriter(path, settings, job);
  }

  private constructor(
    readonly path: string,
    { header, cookie }: Settings,
    private readonly job: Job,
  ) {
    this.store = new BodyStore(job.stack);
    this.ownHeaders = header.map(({ name }) => name.toLowerCase());
    this.secrets = [...header, ...cookie].flatMap(({ name, value }) => secretsIn(name, value));
  }

  async record(exchange: Exchange, forward: () => Promise<Reply>): Promise<Reply> {
    const { url, request } = exchange;
    const { headers } = request;
    // The file must hold whole answers, whatever this browser has cached or wants of a video.
    const ranges = asksForMedia(request) ? ['range', 'if-range'] : [];
    for (const name of ['if-none-match', 'if-modified-since', ...ranges]) delete headers[name];
    const length = Number(headers['content-length']);
    if (length > 0 && length <= LARGEST_TEXT_BYTES) exchange.body ??= await readAll(request);
    const saved: Saved = {
      startedAt: new Date(),
      url,
      request,
      sent: exchange.body,
      log: exchange.shared?.log,
    };
    this.saved.push(saved);
    const reply = await forward();
    const body = this.store.keep(reply.body);
    saved.answer = { ...reply, headers: structuredClone(reply.headers), body };
    return { ...reply, body: body.read() };
  }

  recordSocket(request: IncomingMessage, socket: Conversation): void {
    const { log } = socket;
    const saved: Saved = { startedAt: new Date(), url: log.url, request, sent: undefined, log, socket };
    this.saved.push(saved);
    socket.accepted.then(
      (headers) => (saved.answer = { status: 101, headers }),
      () => {},
    );
  }

  /** A server's pace is in the file, so a replay must send what this run sent. */
  get isTimed(): boolean {
    return this.saved.some(({ log }) => log?.isTimed);
  }

  /** The text of the saved entries, with commas between them. Those that do not fit in `room` bytes are left out. */
  async *entries(pageref: string, room: number): AsyncGenerator<string> {
    let separator = '\n';
    for (const saved of this.saved) {
      const { log, socket } = saved;
      if (socket || (log?.isPlayed && !saved.answer)) {
        const parts = this.bodiless(saved, pageref, room);
        yield separator;
        for await (const part of parts) yield ((room -= Buffer.byteLength(part)), part);
        separator = ',\n';
        continue;
      }
      // The page cancelled the request, or the site failed.
      if (!saved.answer) continue;
      const answer = { ...saved.answer, body: saved.answer.body! };
      if (!answer.body.isComplete && !log?.isPlayed && mediaTypeOf(answer.headers) !== 'text/event-stream') {
        if (!this.saved.some((other) => other.url.href === saved.url.href && other.answer?.body?.isComplete))
          this.leaveOut(saved, 'its answer had not ended');
        continue;
      }
      const isSmall = answer.body.size <= LARGEST_TEXT_BYTES;
      const reply = (): Reply => ({ ...answer, body: answer.body.read(true) });
      const bytes =
        isSmall || answer.headers['content-encoding'] ? await readBody(reply()).catch(() => null) : undefined;
      const size = bytes?.length ?? answer.body.size;
      const text =
        bytes && size <= LARGEST_TEXT_BYTES && isUtf8(bytes) ? JSON.stringify(bytes.toString()) : undefined;
      const head = separator + this.headOf(saved, pageref, size);
      const needed = Buffer.byteLength(head) + (text ? Buffer.byteLength(text) : (size * 4) / 3) + 64;
      if (bytes === null || needed > room) {
        this.leaveOut(saved, `it is damaged or the file would pass ${LARGEST_HAR_BYTES / 2 ** 20} MB`);
        continue;
      }
      [room, separator] = [room - needed, ',\n'];
      yield `${head},${text ? `"text":${text}` : '"encoding":"base64","text":"'}`;
      if (!text) yield* bytes ? [bytes.toString('base64')] : reply().body.setEncoding('base64');
      yield text ? '}}}' : '"}}}';
    }
  }

  /** The entry of a socket, or of a long poll that had no answer. */
  private async *bodiless(saved: Saved, pageref: string, room: number): AsyncGenerator<string> {
    const { socket, startedAt } = saved;
    const events = [...saved.log!.events];
    yield `${this.headOf(saved, pageref, 0)}}}`;
    yield socket ? ',"_resourceType":"websocket","_webSocketMessages":[' : '}';
    if (!socket) return;
    const read = socket.reader();
    let separator = '\n';
    for (const event of events) {
      if (event.type !== 'send' && event.type !== 'piece') continue;
      const message = JSON.stringify({
        type: event.type === 'send' ? 'send' : 'receive',
        time: (startedAt.getTime() + event.at) / 1000,
        opcode: event.isBinary ? 2 : 1,
        data: (await read(event.size)).toString(event.isBinary ? 'base64' : 'utf8'),
      });
      if ((room -= Buffer.byteLength(message) + 2) < 0) {
        this.job.warn(
          'har-incomplete',
          `The later messages of ${labelOf(saved.url.href)} are left out of "${this.path}", because the file would pass ${LARGEST_HAR_BYTES / 2 ** 20} MB.`,
        );
        break;
      }
      yield separator + message;
      separator = ',\n';
    }
    yield ']}';
  }

  private leaveOut({ url }: Saved, reason: string): void {
    this.job.warn('har-incomplete', `${labelOf(url.href)} is left out of "${this.path}", because ${reason}.`);
  }

  /** An entry, cut off inside its content so that the text can follow. */
  private headOf(
    { startedAt, url, request: asked, sent, answer, log, socket }: Saved,
    pageref: string,
    size: number,
  ): string {
    const { method, httpVersion, headers: requestHeaders } = asked;
    const { status, statusText = '', headers, body } = answer ?? { status: 0, headers: {} };
    const logins = ['cookie', 'authorization'].flatMap((name) =>
      secretsIn(name, String(requestHeaders[name] ?? '')),
    );
    const secrets = [...this.secrets, ...logins];
    const timing = log && timingOf(log, socket !== undefined);
    // The length of a stored body is its own, but a page may ask with HEAD just for the length, or show progress by it.
    const isKept = (name: string): boolean =>
      name === 'content-length'
        ? method === 'HEAD' || (timing !== undefined && !headers['content-encoding'])
        : !LEFT_OUT_OF_ANSWERS.test(name);
    const common = { httpVersion: `HTTP/${httpVersion}`, cookies: [], headersSize: -1, bodySize: -1 };
    const request = {
      method,
      url: url.href,
      ...common,
      headers: fieldsOf(
        requestHeaders,
        this.secrets,
        (name) => KEPT_REQUEST_HEADERS.test(name) && !this.ownHeaders.includes(name),
      ),
      queryString: [...url.searchParams].map(([name, value]) => ({ name, value })),
      postData: sent?.length
        ? { mimeType: requestHeaders['content-type'] ?? '', text: sent.toString() }
        : undefined,
    };
    const response = {
      status,
      statusText,
      ...common,
      headers: fieldsOf(headers, secrets, isKept),
      redirectURL: '',
      _isOpen: body?.isComplete === false ? true : undefined,
      content: { size, mimeType: headers['content-type'] ?? '' },
    };
    const [wait, time] = [log?.headAt ?? 0, Math.ceil(log?.length ?? 0)];
    const entry = {
      pageref,
      startedDateTime: startedAt.toISOString(),
      time,
      cache: {},
      timings: { send: 0, wait, receive: time - wait },
      _timing: timing,
      request,
      response,
    };
    return JSON.stringify(entry).slice(0, -'}}}'.length);
  }
}

/** Undefined for an ordinary answer. A socket's messages have a list of their own. */
function timingOf(log: TimedLog, isSocket: boolean): Entry['_timing'] {
  const { events, headAt = 0, endAt = Infinity, wait = 'none', length } = log;
  if (!isSocket && wait === 'none' && endAt - headAt <= QUICK_MS) return undefined;
  return {
    events: isSocket ? events.filter(({ type }) => type !== 'send' && type !== 'piece') : events,
    knownUntil: endAt === Infinity ? Math.ceil(length) : undefined,
    wait,
  };
}

function secretsIn(name: string, value: string): string[] {
  const parts = /^cookie$/i.test(name)
    ? value.split(';').map((pair) => pair.slice(pair.indexOf('=') + 1).trim())
    : [value.replace(/^(Bearer|Basic|Token) +/i, '')];
  return [value, ...parts].filter(({ length }) => length >= SHORTEST_SECRET);
}

function fieldsOf(
  headers: IncomingHttpHeaders,
  secrets: string[],
  isKept: (name: string) => boolean,
): Field[] {
  const fields = Object.entries(headers).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => ({ name, value })),
  );
  // A site may repeat a secret in a header of its own.
  const isSecret = ({ name, value }: Field): boolean =>
    !NEVER_SECRET.test(name) && secrets.some((secret) => value.includes(secret));
  return fields.filter((field) => isKept(field.name) && !isSecret(field));
}
