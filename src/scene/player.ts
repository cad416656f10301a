import type { Settings } from '../options/schema.js';
import type { FrameLoop, Pace } from '../record/frame-loop.js';
import { toPng } from '../record/pictures.js';
import { InterruptedError, RecordingError, UsageError, messageOf } from '../system/errors.js';
import { perSecond } from '../system/rate.js';
import { withDeadline } from '../system/waiting.js';
import { writeWhole } from '../system/write-whole.js';
import { placeInCode } from './fields.js';
import { addressText } from './looks/address.js';
import { AutoZoom } from './looks/auto-zoom.js';
import type { PageFacts } from './looks/compositor.js';
import type { Looks } from './looks/looks.js';
import { Overlay } from './looks/overlay.js';
import { PressedKeys } from './looks/pressed-keys.js';
import type { SceneSettings } from './settings.js';
import { StepContext } from './steps/context.js';
import type { ReadStep } from './steps/read.js';

const FAILURE_PICTURE_MS = 5000;

/** Where a scene came from. */
export interface Source {
  folder: string;
  /** Where the page's picture goes when a step fails. */
  failurePicture?: string;
}

/** A step went wrong, and the recording itself is sound. */
export class StepError extends RecordingError {}

/** Carries what ended a frame past the step that it interrupts. Without a cause, the recording is simply over. */
class StepInterrupted extends Error {}

/** Plays a scene's steps in a frame loop. */
export class ScenePlayer {
  private context: StepContext;
  private framesEnded = 0;
  private isLastFrameSkipped = false;
  /** What the steps have done so far is in a frame. */
  private isShown = true;
  /** `zoom: auto` was not at rest in the last frame. */
  private isZoomShown = false;

  /** Does the scene's unrecorded steps. Without `looks`, nothing is drawn over the page. */
  static async setUp(
    loop: FrameLoop,
    scene: SceneSettings,
    settings: Settings,
    looks: Looks | undefined,
    source: Source,
  ): Promise<ScenePlayer> {
    const player = new ScenePlayer(loop, scene, settings, source, new Overlay(loop.page.viewport));
    if (looks) {
      player.overlay.zoomFollowsPointer = looks.followsPointer;
      const { Compositor } = await import('./looks/compositor.js');
      const compositor = new Compositor(looks, player.overlay, (message) =>
        loop.page.warn('missing-font', message),
      );
      loop.decorate = async (picture) => compositor.draw(picture, await player.factsFor(looks));
    }
    for (const step of scene.setup) await player.perform(step);
    return player;
  }

  private constructor(
    private readonly loop: FrameLoop,
    private readonly scene: SceneSettings,
    private readonly settings: Settings,
    private readonly source: Source,
    private readonly overlay: Overlay,
  ) {
    overlay.isFinger = loop.page.hasTouch;
    this.context = this.contextFor(false, settings.refresh, () => loop.setUp.tick('during set-up'));
  }

  /** Starts the recording. */
  async start(hasSteps: boolean): Promise<void> {
    const { loop, scene, settings } = this;
    const framesPerSecond = perSecond(loop.rate) / settings.speed;
    const seconds = scene.steps.reduce(
      (sum, { kind, given }) => sum + kind.seconds(given, scene.typingSpeed),
      0,
    );
    await loop.start(hasSteps ? Math.round((seconds - (settings.start ?? 0)) * framesPerSecond) : undefined);
    this.isShown = true;
    if (scene.keys) this.overlay.keys = new PressedKeys(scene.keys === 'all');
    if (scene.zoomsByItself) this.overlay.autoZoom = new AutoZoom(loop.page.viewport);
    this.context = this.contextFor(true, framesPerSecond, async (pace) => {
      // Before the frame, as the pointer moves, or the picture would lag behind it.
      if (pace !== 'skipped') this.overlay.autoZoom?.pass(1 / framesPerSecond);
      this.isZoomShown = this.overlay.autoZoom?.isAtRest === false;
      await loop.endFrame(pace);
      if (pace !== 'skipped') this.overlay.pass(1 / framesPerSecond);
    });
  }

  /** Performs these steps as the last, and records the frames that are still due. */
  async performAll(steps: ReadStep[]): Promise<void> {
    const { loop, context } = this;
    try {
      for (const step of steps) if (loop.playsOn || !loop.isOver) await this.perform(step);
      // A last step that takes no time of its own still gets its result shown.
      if (!this.isShown && !loop.isOver) await context.endFrame();
      // The video ends zoomed out, so that it can loop.
      while (this.isZoomShown && !loop.isOver) await context.endFrame();
      while (!loop.isComplete) await context.endFrame();
    } catch (error) {
      if (!(error instanceof StepInterrupted)) throw error;
      if (error.cause) throw error.cause as Error;
    }
  }

  /** Resolves to the step's result, if it has one. */
  async perform({ name, kind, given, path, label, place, hasSecret = false }: ReadStep): Promise<unknown> {
    const { loop, context, framesEnded: before } = this;
    context.hasSecret = hasSecret;
    if (context.isRecorded) loop.sink.onStep?.(label, loop.frames);
    try {
      return await kind.perform(context, given);
    } catch (error) {
      if (error instanceof StepInterrupted && error.cause) throw error.cause as Error;
      if (error instanceof StepInterrupted) return undefined;
      if (error instanceof InterruptedError || error instanceof UsageError) throw error;
      const message = `${place ?? placeInCode(path)}: ${label.slice(0, 200)} failed. ${messageOf(error)}`;
      const Failure = loop.page.isOpen ? StepError : RecordingError;
      throw new Failure(`${message}${await this.saveFailurePicture()}`, { cause: error });
    } finally {
      this.overlay.autoZoom?.endStep();
      const endsOnItsResult =
        this.framesEnded > before && !this.isLastFrameSkipped && name !== 'waitFor' && name !== 'eval';
      if (name !== 'screenshot') this.isShown = endsOnItsResult;
    }
  }

  private async factsFor({ cursor, frame, files, followsPointer }: Looks): Promise<PageFacts> {
    const [{ page }, { pointer, isFinger }, doing] = [this.loop, this.overlay, 'taking the picture'];
    const hasShapes = cursor && !isFinger && !files.cursor && followsPointer;
    return {
      cursor: hasShapes ? await page.ask(doing, 'cursorAt', pointer) : 'default',
      address: frame?.address
        ? addressText(frame.address, await page.ask(doing, 'address'), this.scene.secrets)
        : undefined,
    };
  }

  private contextFor(
    isRecorded: boolean,
    framesPerSecond: number,
    passTime: (pace?: Pace) => Promise<void>,
  ): StepContext {
    const { loop, overlay, scene } = this;
    const endFrame = async (pace?: Pace): Promise<void> => {
      await passTime(pace).catch((cause: unknown) => Promise.reject(new StepInterrupted('', { cause })));
      this.framesEnded++;
      this.isLastFrameSkipped = pace === 'skipped';
      if (loop.isOver && !loop.playsOn) throw new StepInterrupted();
    };
    const keepScreenshot = async (path: string): Promise<void> => {
      await loop.page.advanceTo('taking the picture', loop.page.time, { shown: true });
      const { image } = await loop.decorate(await loop.takePicture('taking the picture'));
      if (loop.sink.keepScreenshot) loop.sink.keepScreenshot(path, await toPng(image));
    };
    return new StepContext(
      loop.page,
      overlay,
      isRecorded,
      framesPerSecond,
      scene.typingSpeed,
      endFrame,
      keepScreenshot,
    );
  }

  private async saveFailurePicture(): Promise<string> {
    const { failurePicture } = this.source;
    if (!failurePicture) return '';
    // A page that is stuck gives no picture.
    const capturing = withDeadline(this.loop.page.captureUnsettled(), FAILURE_PICTURE_MS, () => undefined);
    const image = await capturing.catch(() => undefined);
    if (!image) return '';
    return writeWhole(failurePicture, await toPng(image)).then(
      () => ` ${failurePicture} shows the page at that moment.`,
      () => '',
    );
  }
}
