import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ClockedPage, PageOpener, PageOptions } from '../../clocked-page/index.js';
import { composed } from '../../compose/index.js';
import type { Picture } from '../../play/capture.js';
import { cardPagesFor } from '../../play/card-pages.js';
import { framesWith, type Player } from '../../play/player.js';
import type { PageFrame } from '../../play/page-frames.js';
import type { PlayOptions } from '../../play/playthrough.js';
import type { Run } from '../../play/run.js';
import type { ReadStep } from '../../play/steps/index.js';
import type { Box } from '../../system/boxes.js';
import { RecordingError } from '../../system/errors.js';
import { oncePerImage, type Image } from '../../system/images.js';
import { Job } from '../../system/job.js';
import { fingerprintOf, largestDifference, type Fingerprint } from './fingerprint.js';

/** Real delays, taken in turn. The lists have odd lengths, so that the delays fall on every tick of a frame. */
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

type Play = (job: Job, options: PageOptions & Pick<PlayOptions, 'beforeTick'>) => Promise<Player>;

/** `--verify`: remembers the frames of a recording, and plays it again at another real pace. */
export class Verifier {
  private readonly frames: Fingerprint[] = [];
  private readonly fingerprintOf = oncePerImage(fingerprintOf);

  constructor(private readonly opener: PageOpener) {}

  async remember(index: number, image: Image): Promise<void> {
    this.frames.length = index;
    this.frames.push(await this.fingerprintOf(image));
  }

  /** `performed` are the steps that the caller of `open()` gave. */
  async verify(play: Play, performed: ReadStep[], run: Run): Promise<Verification> {
    const { job, caller } = run;
    // The second run's warnings and faults are not those of the recording that is written.
    const log = (message: string): void => job.log(message);
    const second = new Job({ signal: job.signal, onLog: log, onWarning: ({ message }) => log(message) });
    job.stack.defer(() => second.end());
    const compare = async (): Promise<Verification> => {
      const player = await this.playAgain(play, second);
      const total = this.frames.length;
      const { request, rate } = player.current;
      const cardPages = cardPagesFor(request, run, rate);
      for await (const frame of composed(framesWith(performed, player), request, second, cardPages)) {
        const { picture } = frame;
        if (frame.screenshot) continue;
        if (frame.index === total) return otherLength('went on', total);
        const box = largestDifference(this.frames[frame.index]!, await this.fingerprintOf(picture.image));
        // Cropped frames come only when the page has gone on to its end.
        const element = box && !request.crop ? await elementAt(player.page, picture, box) : undefined;
        if (box) return difference(frame, element, this.mayBeCrypto(player));
        caller.onProgress?.({ frames: frame.index + 1, total, isVerifying: true });
      }
      const { frames } = player.current;
      return frames === total ? { passed: true } : otherLength('ended', frames);
    };
    try {
      return await second.guard(compare());
    } catch (error) {
      job.signal.throwIfAborted();
      if (!(error instanceof RecordingError)) throw error;
      return { passed: false, problem: `The second run of --verify failed. ${error.message}` };
    } finally {
      await second.end();
    }
  }

  private mayBeCrypto({ page }: Player): boolean {
    return page.drewFromCrypto && !this.opener.repeatsRequests;
  }

  private async playAgain(play: Play, job: Job): Promise<Player> {
    const { replay, repeatsRequests } = this.opener;
    let player: Player | undefined = undefined;
    player = await play(job, {
      harWriter: undefined,
      isRepeat: true,
      beforeTick: staller(TICK_STALLS_MS, FIRST_STALL_MS),
      beforeAnswer: staller(ANSWER_STALLS_MS, 0),
      // Another run would get other values from `crypto`, so this one does too, to show what depends on them.
      ...(!repeatsRequests && { cryptoKey: randomBytes(32).toString('hex') }),
      // Asking the site again shows data that follows the site's own clock. After a write, the site is no longer as it was.
      asksAnew: () => (player?.page.time ?? 0) > 0 && !replay.hasWritten && !repeatsRequests,
    });
    return player;
  }
}

function otherLength(how: string, frame: number): Verification {
  return {
    passed: false,
    frame,
    problem: `A second run ${how} at frame ${frame}, so the length depends on real time.`,
  };
}

function difference(
  { index, time }: PageFrame,
  element: string | undefined,
  mayBeCrypto: boolean,
): Verification {
  const where = `frame ${index} (${Number(time.toFixed(3))} s)${element ? `, in ${element}` : ''}`;
  const fix = '--hide it, or --swap or --block what feeds it.';
  const problem = mayBeCrypto
    ? `A second run differs from ${where}. The page takes random values from crypto, which only --seed makes the same in every run. If that is not the cause, the part does not follow the page's clock: ${fix}`
    : `A second run at another pace differs from ${where}, so that part does not follow the page's clock. ${fix}`;
  return { passed: false, frame: index, element, problem };
}

function elementAt(
  page: ClockedPage,
  { view }: Picture,
  { x, y, width, height }: Box,
): Promise<string | undefined> {
  const { scale } = view;
  const inPage = {
    x: x / scale + view.x,
    y: y / scale + view.y,
    width: width / scale,
    height: height / scale,
  };
  return page.ask('naming an element', 'elementIn', inPage).then((found) => found?.selector);
}

/** Makes the function that lets real time pass. */
function staller(stallsMs: number[], firstMs: number): () => Promise<void> {
  let count = 0;
  return async () => {
    const ms = count++ === 0 ? firstMs : stallsMs[count % stallsMs.length];
    if (ms) await sleep(ms);
  };
}
