import { setTimeout as sleep } from 'node:timers/promises';
import type { Protocol } from 'devtools-protocol';
import { RecordingError } from '../../system/errors.js';
import type { Image } from '../../system/images.js';
import { ignoreFailure } from '../protocol-socket.js';
import type { ChromeRoute } from '../cdp/tab.js';
import type { Packing } from './screenshots.js';
import type { Session } from '../cdp/session.js';

/** The page asks for a frame when it knows that it needs one. Frames at this interval serve the rest, such as decoding and seeking. */
const PUMP_INTERVAL_MS = 16;
/**
 * Frame times lie in the past and barely rise. If a frame's deadline is still ahead, or an animated image
 * comes due by Chrome's own clock, the frame may never finish.
 */
const FRAME_TIMES = { first: 1000, step: 0.01 };
/** After this many changed pictures in a row, skip the extra frame that asks whether anything changed. */
const CHANGES_OF_A_MOVING_PAGE = 3;
const MOST_TRIES = 50;

type Frame = Protocol.HeadlessExperimental.BeginFrameResponse;

/**
 * Lets the tabs of one browser draw one frame at a time. Chrome's GPU process counts the frames of all tabs
 * together, and exits with "Got overlapping IssueExternalBeginFrame" if one begins during another. Its sixth
 * exit ends the browser.
 */
export class FrameQueue {
  private last: Promise<unknown> = Promise.resolve();

  draw(session: Session, params: Protocol.HeadlessExperimental.BeginFrameRequest): Promise<Frame> {
    const drawn = this.last.then(() => session.send('HeadlessExperimental.beginFrame', params));
    // A tab that closes in mid-frame is reported as gone before its frame is dropped. A round trip waits for that.
    this.last = drawn.catch(() => session.socket.send('Browser.getVersion').catch(() => {}));
    return drawn;
  }
}

/** The headless shell draws only when told to, and says whether anything changed. */
export class BeginFrameRoute implements ChromeRoute {
  readonly name = 'beginFrame';
  private last: { image: Image; base64: string } | undefined;
  private frameCount = 0;
  private isDamaged = false;
  private changesInARow = 0;
  private lastShotMs = 0;

  constructor(
    private readonly session: Session,
    private readonly packing: Packing,
    private readonly frames: FrameQueue,
  ) {
    session.on('Runtime.bindingCalled', () => ignoreFailure(this.frame()));
    ignoreFailure(session.send('Runtime.addBinding', { name: '__pagereelPaint' }));
  }

  async check(): Promise<void> {
    await this.frame();
  }

  async whileDrawing<T>(work: Promise<T>, atOnce = false): Promise<T> {
    let isDone = false;
    const pump = async (): Promise<void> => {
      // With a large picture or a slow machine, a frame that nothing needs would make a slow tick slower.
      if (!atOnce) await sleep(Math.max(PUMP_INTERVAL_MS, this.lastShotMs));
      while (!isDone) await Promise.all([this.frame(), sleep(atOnce ? 2 : PUMP_INTERVAL_MS)]);
    };
    ignoreFailure(pump());
    return work.finally(() => (isDone = true));
  }

  async capture(force = false): Promise<Image> {
    if (this.last && this.changesInARow < CHANGES_OF_A_MOVING_PAGE && !force) {
      await this.frame();
      if (!this.isDamaged) {
        this.changesInARow = 0;
        return this.last.image;
      }
    }
    const began = performance.now();
    const base64 = await this.shoot();
    this.lastShotMs = performance.now() - began;
    const hasChanged = base64 !== this.last?.base64;
    this.changesInARow = hasChanged ? this.changesInARow + 1 : 0;
    if (!this.last || hasChanged) this.last = { image: this.packing.unpack(base64), base64 };
    if (this.changesInARow < CHANGES_OF_A_MOVING_PAGE) {
      // A screenshot makes the next frame report damage too.
      await this.frame();
      this.isDamaged = false;
    }
    return this.last.image;
  }

  private async shoot(): Promise<string> {
    // There is no picture until a new document has drawn once.
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const { screenshotData } = await this.frame(this.packing.params);
      if (screenshotData) return screenshotData;
      await sleep(PUMP_INTERVAL_MS);
    }
    throw new RecordingError(
      'Chrome drew no picture. Try a smaller --size or --scale, or --browser firefox.',
    );
  }

  private async frame(screenshot?: Packing['params']): Promise<Frame> {
    const frameTimeTicks = FRAME_TIMES.first + FRAME_TIMES.step * this.frameCount++;
    const frame = await this.frames.draw(this.session, { screenshot, frameTimeTicks });
    this.isDamaged ||= frame.hasDamage;
    return frame;
  }
}
