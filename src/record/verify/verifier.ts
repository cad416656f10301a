import { setTimeout as sleep } from 'node:timers/promises';
import type { ClockedPage, PageOpener } from '../../clocked-page/index.js';
import type { Box } from '../../mocks/protocol.js';
import { RecordingError } from '../../system/errors.js';
import { Job } from '../../system/job.js';
import type { Rate } from '../../system/rate.js';
import type { CapturedFrame } from '../frame-loop.js';
import { oncePerImage } from '../pictures.js';
import { play } from '../play.js';
import type { Callbacks, Request } from '../request.js';
import { fingerprintOf, largestDifference, type Fingerprint } from './fingerprint.js';

/** Taken in turn. The counts are odd, so that the stalls fall on all parts of a frame. */
const TICK_STALLS_MS = [0, 40, 0, 0, 5, 0, 0, 90, 0, 0, 15, 0, 0];
const ANSWER_STALLS_MS = [120, 0, 45, 0, 10, 70, 0];
/** Long enough for a real clock that shows only seconds to move on. */
const FIRST_STALL_MS = 1100;

export interface Verification {
  /** The second run gave the same frames. */
  passed: boolean;
  /** The first frame that differs. */
  frame?: number;
  /** A selector for what differs in it. */
  element?: string;
  /** Unless it passed, what went wrong, in words. */
  problem?: string;
}

/** Ends the second run early. */
class Differs extends Error {
  constructor(readonly verification: Verification) {
    super();
  }
}

/** `--verify`: remembers the frames of a recording, and plays it again at another real pace. */
export class Verifier {
  private readonly frames: Fingerprint[] = [];
  private readonly fingerprintOf = oncePerImage(fingerprintOf);

  constructor(private readonly takesOneFrame: boolean) {}

  async remember({ index, image }: CapturedFrame): Promise<void> {
    this.frames.length = index;
    this.frames.push(await this.fingerprintOf(image));
  }

  /** The first run's pages must have shared their answers. */
  async verify(
    opener: PageOpener,
    request: Request,
    rate: Rate,
    job: Job,
    onProgress: Callbacks['onProgress'],
  ): Promise<Verification> {
    const [total, { takesOneFrame }] = [this.frames.length, this];
    // Its warnings and faults are not those of the recording that is written.
    const log = (message: string): void => job.log(message);
    const second = new Job({ signal: job.signal, onLog: log, onWarning: ({ message }) => log(message) });
    job.stack.defer(() => second.end());
    try {
      const page = await second.guard(openAgain(opener, second));
      const add = async (frame: CapturedFrame): Promise<void> => {
        await this.compare(page, frame);
        onProgress?.({ frames: frame.index + 1, total, isVerifying: true });
      };
      const beforeTick = staller(TICK_STALLS_MS, FIRST_STALL_MS);
      const { frames } = await second.guard(play(page, request, rate, { add, beforeTick, takesOneFrame }));
      return frames === total ? { passed: true } : otherLength('ended', frames);
    } catch (error) {
      job.signal.throwIfAborted();
      if (error instanceof Differs) return error.verification;
      if (!(error instanceof RecordingError)) throw error;
      return { passed: false, problem: `The second run of --verify failed. ${error.message}` };
    } finally {
      await second.end();
    }
  }

  private async compare(page: ClockedPage, frame: CapturedFrame): Promise<void> {
    const first = this.frames[frame.index];
    if (!first) throw new Differs(otherLength('went on', frame.index));
    const box = largestDifference(first, await this.fingerprintOf(frame.image));
    if (box) throw new Differs(difference(frame, await elementAt(page, frame, box)));
  }
}

async function openAgain(opener: PageOpener, job: Job): Promise<ClockedPage> {
  const replay = opener.shareAnswers();
  const isEventStream: typeof replay.asksAnew = ({ request }) =>
    request.headers.accept === 'text/event-stream';
  replay.asksAnew = isEventStream;
  const page = await opener.open(job, staller(ANSWER_STALLS_MS, 0));
  // Asking anew shows data that follows the site's own clock. But a site must be changed only once.
  replay.asksAnew = (exchange) => isEventStream(exchange) || (page.time > 0 && !replay.hasWritten);
  return page;
}

function otherLength(how: string, frame: number): Verification {
  return {
    passed: false,
    frame,
    problem: `A second run ${how} at frame ${frame}, so the length depends on real time.`,
  };
}

function difference({ index, time }: CapturedFrame, element: string | undefined): Verification {
  const where = `frame ${index} (${Number(time.toFixed(3))} s)${element ? `, in ${element}` : ''}`;
  const problem = `A second run at another pace differs from ${where}, so that part does not follow the page's clock. --hide it, or --swap or --block what feeds it.`;
  return { passed: false, frame: index, element, problem };
}

function elementAt(
  page: ClockedPage,
  { view }: CapturedFrame,
  { x, y, width, height }: Box,
): Promise<string | undefined> {
  const { scale } = view;
  const inPage = {
    x: x / scale + view.x,
    y: y / scale + view.y,
    width: width / scale,
    height: height / scale,
  };
  return page.ask('naming an element', 'elementIn', inPage).then((found) => found ?? undefined);
}

/** Makes the function that lets real time pass. */
function staller(stallsMs: number[], firstMs: number): () => Promise<void> {
  let count = 0;
  return async () => {
    const ms = count++ === 0 ? firstMs : stallsMs[count % stallsMs.length];
    if (ms) await sleep(ms);
  };
}
