import { pipeline, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { constants, createGzip } from 'node:zlib';
import type { StreamHeader } from '../../mocks/proxy-protocol.js';
import type { Quirks } from '../../system/quirks.js';
import { withDeadline } from '../../system/waiting.js';
import { onAbandoned, withHeaders, type Reply } from '../exchange.js';
import type { LateAnswers, Pending } from './late-answers.js';
import type { TimedLog } from './timed-log.js';
import type { Timetable } from './timetable.js';

const STREAM_HEADER: StreamHeader = 'x-pagereel-stream';
/** A body that ends this soon after its head takes no page time. */
export const QUICK_MS = 100;
/** A larger body of a stated length, asked for at page time 0, is a part of the page's load. */
const FILE_BYTES = 64 * 1024;
/** How long a failure is kept from the browser, in case the page is about to read the body in pieces. */
const FAILURE_WAIT_MS = 1000;

interface Stream {
  log: TimedLog;
  /** The page time at which the page got the head. */
  startedAt: number;
  /** Set once the page reads it in pieces. */
  stop?: () => void;
  isAbandoned?: boolean;
  fail?: () => void;
}

/**
 * Marks the answers whose bodies came over time. Their bytes go to the browser at once, and if the page reads one in
 * pieces, the mocks hand over each piece when it is due.
 */
export class Streams {
  private readonly streams = new Map<number, Stream>();

  constructor(
    private readonly timetable: Timetable,
    private readonly late: LateAnswers,
    /** With `--streams instant`, a body that ends within this time takes no page time either. */
    private readonly instantMs: number,
    private readonly quirks: Quirks,
  ) {}

  async marked({ exchange, log, latency }: Pending, reply: Reply): Promise<Reply> {
    const { 'content-length': length, 'content-encoding': encoding } = reply.headers;
    const isAlwaysPaced = latency === 'real' || log?.wait === 'poll';
    const isFile = this.timetable.time === 0 && Number(length) > FILE_BYTES && !isAlwaysPaced;
    if (!log || encoding || isFile) return reply;
    const limit = isAlwaysPaced || log.isHotReload ? QUICK_MS : Math.max(QUICK_MS, this.instantMs);
    if (await endsWithin(log, limit)) return reply;

    const id = this.timetable.newId();
    const stream: Stream = { log, startedAt: this.timetable.time };
    this.streams.set(id, stream);
    this.late.noteStream(exchange);
    onAbandoned(exchange, () => ((stream.isAbandoned = true), stream.stop?.()));
    const exposed = [reply.headers['access-control-expose-headers'], STREAM_HEADER].filter(Boolean);
    const headers = {
      [STREAM_HEADER]: `${id}${isAlwaysPaced ? ' always' : ''}`,
      'access-control-expose-headers': exposed.join(', '),
    };
    const body = Readable.from(withLateFailure(reply.body, stream), { objectMode: false });
    const marked = withHeaders({ ...reply, body }, headers);
    const isSilent = length === undefined && !log.events.some(({ type }) => type === 'piece');
    return isSilent && this.quirks.hidesHeadUntilData ? withEmptyStart(marked) : marked;
  }

  /** The page has begun to read a marked body in pieces. Returns the id by which its pieces will be announced. */
  play(mark: number): number {
    const [stream, id] = [this.streams.get(mark), this.timetable.newId()];
    if (!stream) throw new Error('no answer has that mark');
    const { log, startedAt, stop: stopEarlier } = stream;
    const stop = this.timetable.play(log, 'rest', startedAt, (event) => {
      if (event.type === 'piece') return [{ kind: 'piece', id, bytes: event.size }];
      const isFailure = event.type === 'end' && event.isFailure;
      return [{ kind: 'end', id }, ...(isFailure ? this.late.atRelease(() => stream.fail?.()) : [])];
    });
    stream.stop = () => (stopEarlier?.(), stop());
    if (stream.isAbandoned) stop();
    return id;
  }
}

/** Whether the body ends within `ms` of its head. Waits until that is known. */
export async function endsWithin(log: TimedLog, ms: number): Promise<boolean> {
  const limit = (log.headAt ?? 0) + ms;
  while (log.isOpen && log.now <= limit) await withDeadline(log.closed, limit - log.now + 1, () => {});
  return (log.endAt ?? Infinity) <= limit;
}

/** Gives a body first bytes that no page sees: the header of gzip, with no compression after it. */
function withEmptyStart(reply: Reply): Reply {
  const gzip = createGzip({ level: 0, flush: constants.Z_SYNC_FLUSH });
  gzip.flush(constants.Z_SYNC_FLUSH);
  return withHeaders(
    { ...reply, body: pipeline(reply.body, gzip, () => {}) },
    { 'content-encoding': 'gzip' },
  );
}

/** A browser drops what it has not yet read of a body that fails, so the failure has to wait for its page time. */
async function* withLateFailure(body: Readable, stream: Stream): AsyncGenerator<Buffer> {
  const isDue = new Promise<void>((resolve) => (stream.fail = resolve));
  try {
    yield* body as AsyncIterable<Buffer>;
  } catch (error) {
    await Promise.race([isDue, sleep(FAILURE_WAIT_MS, undefined, { ref: false })]);
    // If the proxy itself ended the connection, the site has not failed, and the body stays open.
    if (stream.stop || stream.log.endAt === undefined) await isDue;
    throw error;
  }
}
