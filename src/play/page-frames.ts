import type { ClockedPage } from '../clocked-page/index.js';
import type { Box } from '../system/boxes.js';
import { frameTime, perSecond, type Rate } from '../system/rate.js';
import { pictureTaker, shownArea, type Picture } from './capture.js';
import { boxFinder } from './crop-target.js';
import { addressOf } from './cues/address.js';
import type { Cues, Overlay } from './cues/overlay.js';
import { drawnLooks, type Looks, type Request } from './request.js';
import type { Still } from './steps/context.js';
import { STEPS } from './steps/index.js';

/** How long a seamless film takes to fade back to its first frame. */
const RETURN_SECONDS = 0.5;

/** The page stays at a frame's time until the next frame is asked for. */
export interface PageFrame {
  index: number;
  /** How many frames there are expected to be. */
  total: number;
  /** Steps set the length, so there may be more than `total`. */
  isEstimate: boolean;
  /** Seconds into the output. */
  time: number;
  /** The page alone. Its image is the same object as before if the browser knows that nothing changed. */
  picture: Picture;
  cues: Cues;
  /** If set, this is no frame of the film, but the picture that a step wants saved in this file. */
  screenshot?: string;
  still?: Still;
  /** Where the element of `crop` is in the viewport, if it is visible. */
  cropped?: Box;
}

/** Makes each frame from the page's picture, the overlay's cues and its place in the film. */
export class FrameMaker {
  /** How many frames a seamless film takes to fade back to its first. Otherwise 0. */
  readonly returnFrames: number;
  private readonly looks: Looks | undefined;
  private readonly takePicture: ReturnType<typeof pictureTaker>;
  private readonly findCropped: ReturnType<typeof boxFinder> | undefined;
  private readonly expectedFrames: number;

  /** `filmFrames` gives Infinity for as long as the film's length is open. */
  constructor(
    private readonly page: ClockedPage,
    private readonly request: Request,
    private readonly overlay: Overlay,
    private readonly rate: Rate,
    private readonly filmFrames: () => number,
  ) {
    const { settings, steps, typingSpeed, crop, looks } = request;
    this.returnFrames = looks?.isSeamless ? Math.max(2, Math.round(RETURN_SECONDS * perSecond(rate))) : 0;
    this.looks = drawnLooks(request);
    this.takePicture = pictureTaker(page, settings);
    this.findCropped = crop && boxFinder(page, crop.to);
    const seconds = steps.reduce(
      (sum, { name, given }) => sum + (STEPS[name].seconds?.(given, typingSpeed) ?? 0),
      0,
    );
    this.expectedFrames = Math.round((seconds - (settings.start ?? 0)) * (perSecond(rate) / settings.speed));
  }

  /** The page as it is now. */
  async take(doing: string, index: number, still?: Still): Promise<PageFrame> {
    const { page, looks, overlay } = this;
    const picture = await this.takePicture(doing, still?.isClean && still.area !== undefined);
    const hasShapes =
      looks?.cursor && looks.followsPointer && !overlay.isFinger && !looks.theme?.cursor?.image;
    const given = looks?.frame?.address;
    const [cursor, address] = await Promise.all([
      hasShapes ? page.ask(doing, 'cursorAt', overlay.pointer) : ('default' as const),
      given ? addressOf(page, doing, given, this.request.secrets) : undefined,
    ]);
    const cues = overlay.cuesFor(shownArea(picture), { cursor, address });
    return { ...this.frameAt(index, picture, cues), cropped: await this.findCropped?.(picture.image) };
  }

  frameAt(index: number, picture: Picture, given: Cues): PageFrame {
    const count = this.filmFrames();
    // In a very short film, the fade takes no more than the second half.
    const returning = Math.min(this.returnFrames, Math.floor(count / 2));
    const backToStart = returning > 0 ? Math.max(0, 1 - (count - 1 - index) / returning) : 0;
    const cues = { ...given, backToStart };
    const isEstimate = count === Infinity;
    const total = isEstimate ? Math.max(this.expectedFrames, index + 1) : count;
    return { index, total, isEstimate, time: frameTime(index, this.rate), picture, cues };
  }
}
