import { setTimeout as sleep } from 'node:timers/promises';
import type { Box } from '../../mocks/protocol.js';
import { Replay } from '../../proxy/index.js';
import { RecordingError } from '../../system/errors.js';
import { Job } from '../../system/job.js';
import type { Rate } from '../../system/rate.js';
import { openStage, proxyFor, type Preparation } from '../open-stage.js';
import { oncePerImage } from '../pictures.js';
import type { Callbacks, Request } from '../request.js';
import { shoot, type Shot } from '../shoot.js';
import type { Stage } from '../stage.js';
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

/** `--verify`: remembers the frames of a recording, and plays it again at another real pace. */
export class Verifier {
  /** Give it to the first run. */
  readonly replay = new Replay();
  private readonly frames: Fingerprint[] = [];
  private readonly fingerprintOf = oncePerImage(fingerprintOf);

  async remember({ index, image }: Shot): Promise<void> {
    this.frames.length = index;
    this.frames.push(await this.fingerprintOf(image));
  }

  async verify(
    preparation: Preparation,
    request: Request,
    rate: Rate,
    job: Job,
    onProgress: Callbacks['onProgress'],
  ): Promise<Verification> {
    // Its warnings and faults are not those of the recording that is written.
    const log = (message: string): void => job.log(message);
    const second = new Job({ signal: job.signal, onLog: log, onWarning: log });
    job.stack.defer(() => second.end());
    try {
      const stage = await second.guard(this.open(preparation, request, second));
      const rerun = { ...request, isRerun: true, beforeTick: staller(TICK_STALLS_MS, FIRST_STALL_MS) };
      return await second.guard(this.compare(stage, shoot(stage, rerun, rate), onProgress));
    } catch (error) {
      job.signal.throwIfAborted();
      if (!(error instanceof RecordingError)) throw error;
      return { passed: false, problem: `The second run of --verify failed. ${error.message}` };
    } finally {
      await second.end();
    }
  }

  private async open({ input, programs }: Preparation, { settings }: Request, job: Job): Promise<Stage> {
    const { replay } = this;
    const proxy = await proxyFor(input, programs, settings, job, replay);
    // Asking anew shows data that follows the site's own clock. But a site must be changed only once.
    replay.asksAnew = ({ request }) =>
      request.headers.accept === 'text/event-stream' || (proxy.scripts.pageTime > 0 && !replay.hasWritten);
    proxy.site.beforeAnswer = staller(ANSWER_STALLS_MS, 0);
    return openStage({ input, proxy, programs }, settings, job);
  }

  private async compare(
    stage: Stage,
    shots: AsyncIterable<Shot>,
    onProgress: Callbacks['onProgress'],
  ): Promise<Verification> {
    const total = this.frames.length;
    let frames = 0;
    for await (const shot of shots) {
      const first = this.frames[frames++];
      if (!first) break;
      const box = largestDifference(first, await this.fingerprintOf(shot.image));
      if (box) return difference(shot, await elementAt(stage, shot, box));
      onProgress?.({ frames, total, isVerifying: true });
    }
    if (frames === total) return { passed: true };
    const frame = Math.min(frames, total);
    return {
      passed: false,
      frame,
      problem: `A second run ${frames < total ? 'ended' : 'went on'} at frame ${frame}, so the length depends on real time.`,
    };
  }
}

function difference({ index, time }: Shot, element: string | undefined): Verification {
  const where = `frame ${index} (${Number(time.toFixed(3))} s)${element ? `, in ${element}` : ''}`;
  const problem = `A second run at another pace differs from ${where}, so that part does not follow the page's clock. --hide it, or --swap or --block what feeds it.`;
  return { passed: false, frame: index, element, problem };
}

function elementAt(stage: Stage, { view }: Shot, { x, y, width, height }: Box): Promise<string | undefined> {
  const { scale } = view;
  const inPage = {
    x: x / scale + view.x,
    y: y / scale + view.y,
    width: width / scale,
    height: height / scale,
  };
  return stage
    .within('naming an element', () => stage.call('elementIn', inPage))
    .then((found) => found ?? undefined);
}

/** Makes the function that lets real time pass. */
function staller(stallsMs: number[], firstMs: number): () => Promise<void> {
  let count = 0;
  return async () => {
    const ms = count++ === 0 ? firstMs : stallsMs[count % stallsMs.length];
    if (ms) await sleep(ms);
  };
}
