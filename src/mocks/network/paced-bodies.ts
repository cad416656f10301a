import type { Clock } from '../clock/clock.js';
import { nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';
import { markOf, STREAM_HEADER, type Pieces, type StreamMark } from './pieces.js';

type Body = ReadableStream<Uint8Array<ArrayBuffer>>;

const nativeBody = nativeAccessor(Response.prototype, 'body');

/** Gives the page each piece of a streamed `fetch` at its page time. */
export class PacedBodies {
  private readonly marks = new WeakMap<object, StreamMark>();
  private readonly bodies = new WeakMap<Response, Body>();
  private readonly owners = new WeakMap<object, Response>();
  /** The ends of the bodies that the page has taken at this instant. */
  private takenNow: Array<Promise<void>> = [];
  /** For a response that the page made from a stream, the ends of the bodies that may feed that stream. */
  private readonly sources = new WeakMap<object, Promise<unknown>>();

  constructor(
    private readonly clock: Clock,
    private readonly pieces: Pieces,
  ) {
    clock.add({ move: () => void (this.takenNow = []) });
    patchAccessor(Response.prototype, 'body', { get: (response) => this.bodyOf(response) });
    patchMethod(Response.prototype, 'clone', (response, original) => {
      const [copy, mark] = [original(), this.marks.get(response)];
      if (mark) this.marks.set(copy, mark);
      return copy;
    });
    patchConstructor<Response>('Response', (construct, ...args: unknown[]) => {
      const [body, ...rest] = args;
      if (!(body instanceof ReadableStream)) return construct(...args);
      // A body that is only wrapped again is the same answer, and may yet be read whole.
      const owner = body.locked ? undefined : this.owners.get(body);
      const response = owner ? construct(nativeBody.get(owner), ...rest) : construct(...args);
      if (owner) this.marks.set(response, this.marks.get(owner)!);
      else if (this.takenNow.length > 0) this.sources.set(response, Promise.all(this.takenNow));
      return response;
    });
  }

  /** Returns false for a response that the proxy has not marked, whose body has all come or soon will. */
  adopt(response: Response): boolean {
    const mark = markOf(response.headers.get(STREAM_HEADER));
    if (mark && nativeBody.get(response)) this.marks.set(response, mark);
    return this.marks.has(response);
  }

  /** If `reading` all of a response takes page time, resolves when that time has passed. */
  timeTakenBy(response: object, reading: Promise<unknown>): Promise<unknown> | undefined {
    const mark = this.marks.get(response);
    if (!mark?.isAlwaysPaced)
      return this.sources.has(response) ? Promise.race([this.sources.get(response), reading]) : undefined;
    return new Promise<void>((resolve, reject) => {
      this.pieces.follow(mark, (bytes) => void (bytes === undefined && resolve()));
      reading.catch(reject);
    });
  }

  private bodyOf(response: Response): Body | null {
    const mark = this.marks.get(response);
    if (!mark) return nativeBody.get(response);
    if (!this.bodies.has(response)) {
      let onEnd = (): void => {};
      this.takenNow.push(new Promise((resolve) => (onEnd = resolve)));
      const body = this.paced(response, mark, onEnd);
      this.bodies.set(response, body);
      this.owners.set(body, response);
    }
    return this.bodies.get(response)!;
  }

  /** Nothing starts until the first read, because a page may look at `body` and then call `json()`. */
  private paced(response: Response, mark: StreamMark, onEnd: () => void): Body {
    const { clock, pieces } = this;
    let reader: ReadableStreamDefaultReader<Uint8Array<ArrayBuffer>> | undefined;
    /** The sizes of the pieces that are due and unread. Infinity stands for the end. */
    const due: number[] = [];
    let unread = new Uint8Array();
    let onDue: (() => Promise<void>) | undefined;

    /** Resolves to fewer bytes only at the end. */
    const read = async (size: number): Promise<Uint8Array<ArrayBuffer>> => {
      const parts = [unread];
      let length = unread.length;
      while (length < size) {
        const { done, value } = await reader!.read();
        if (done) break;
        parts.push(value);
        length += value.length;
      }
      const all = parts.length === 1 ? unread : new Uint8Array(length);
      if (parts.length > 1) parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
      unread = all.subarray(Math.min(size, length));
      return all.slice(0, Math.min(size, length));
    };
    const giveNext = (controller: ReadableByteStreamController): Promise<void> => {
      const size = due.shift()!;
      const giving = read(size).then((piece) => {
        const isLast = piece.length < size;
        if (piece.length > 0) controller.enqueue(piece);
        if (!isLast) return;
        controller.close();
        controller.byobRequest?.respond(0);
        onEnd();
      });
      clock.hold(giving);
      return giving;
    };
    const start = (controller: ReadableByteStreamController): void => {
      reader = nativeBody.get(response)!.getReader();
      reader.closed.catch((error: unknown) => (controller.error(error), onEnd()));
      pieces.follow(mark, (bytes) => {
        if (bytes === 0) return;
        due.push(bytes ?? Infinity);
        const giving = onDue?.();
        // A failure comes only after the arrivals, so the end is not waited for here.
        return bytes === undefined ? undefined : giving;
      });
    };

    const source: UnderlyingByteSource = {
      type: bodyType(),
      pull(controller) {
        if (!reader) start(controller);
        if (due.length > 0) return giveNext(controller);
        return new Promise((resolve) => {
          onDue = () => {
            onDue = undefined;
            const giving = giveNext(controller);
            resolve(giving);
            return giving;
          };
        });
      },
      cancel: (reason) => (onEnd(), (reader ?? nativeBody.get(response)!).cancel(reason)),
    };
    return new ReadableStream(source, { highWaterMark: 0 });
  }
}

/** A response's body is a stream of bytes, in a browser that has those. */
function bodyType(): 'bytes' {
  try {
    return (new ReadableStream({ type: 'bytes' }), 'bytes');
  } catch {
    return undefined!;
  }
}
