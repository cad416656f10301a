import { setTimeout as sleep } from 'node:timers/promises';
import { RecordingError } from '../../system/errors.js';
import { pngImage } from '../images.js';
import { ignoreFailure } from '../protocol-socket.js';
import type { Image } from '../types.js';
import type { ChromeRoute } from './screenshots.js';
import type { Session } from './session.js';

/** The page asks for the frames that it knows it needs. These cover the rest, such as decoding and seeking. */
const PUMP_INTERVAL_MS = 16;
/**
 * Frame times lie in the past and barely rise. With a deadline still ahead, or with an animated image
 * of its own coming due, Chrome can wait for a frame for good.
 */
const FRAME_TIMES = { first: 1000, step: 0.01 };
const MOST_TRIES = 50;
const SCREENSHOT = { format: 'png', optimizeForSpeed: true };

interface FrameResult {
  hasDamage: boolean;
  screenshotData?: string;
}

/** The headless shell draws only when told to, and says whether anything changed. */
export class BeginFrameRoute implements ChromeRoute {
  readonly name = 'beginFrame';
  private queue: Promise<unknown> = Promise.resolve();
  private last: { image: Image; base64: string } | undefined;
  private frameCount = 0;
  private isDamaged = false;
  private isMoving = true;

  constructor(private readonly session: Session) {
    session.on('Runtime.bindingCalled', () => ignoreFailure(this.frame()));
  }

  /** Throws if this browser cannot do it. */
  async start(): Promise<void> {
    await Promise.all([this.session.send('Runtime.addBinding', { name: '__pagereelPaint' }), this.frame()]);
  }

  async whileDrawing<T>(work: Promise<T>, atOnce = false): Promise<T> {
    let isDone = false;
    const pump = async (): Promise<void> => {
      if (!atOnce) await sleep(PUMP_INTERVAL_MS);
      while (!isDone) await Promise.all([this.frame(), sleep(atOnce ? 2 : PUMP_INTERVAL_MS)]);
    };
    ignoreFailure(pump());
    return work.finally(() => (isDone = true));
  }

  async capture(force = false): Promise<Image> {
    // While the page moves, asking first whether it has would only add a frame.
    if (this.last && !this.isMoving && !force) {
      await this.frame();
      if (!this.isDamaged) return this.last.image;
    }
    const base64 = await this.shoot();
    this.isMoving = base64 !== this.last?.base64;
    if (!this.last || this.isMoving) this.last = { image: pngImage(base64), base64 };
    if (!this.isMoving) {
      // A screenshot makes the next frame report damage too.
      await this.frame();
      this.isDamaged = false;
    }
    return this.last.image;
  }

  private async shoot(): Promise<string> {
    // There is no picture until a new document has drawn once.
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const { screenshotData } = await this.frame(SCREENSHOT);
      if (screenshotData) return screenshotData;
      await sleep(PUMP_INTERVAL_MS);
    }
    throw new RecordingError(
      'Chrome drew no picture. Try a smaller --size or --scale, or --browser firefox.',
    );
  }

  /** One at a time, because Chrome refuses a frame while another is pending. */
  private frame(screenshot?: object): Promise<FrameResult> {
    const drawn = this.queue.then(async () => {
      const result = await this.session.send<FrameResult>('HeadlessExperimental.beginFrame', {
        screenshot,
        frameTimeTicks: FRAME_TIMES.first + FRAME_TIMES.step * this.frameCount++,
      });
      this.isDamaged ||= result.hasDamage;
      return result;
    });
    this.queue = drawn.catch(() => {});
    return drawn;
  }
}
