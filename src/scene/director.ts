import type { Settings } from '../options/schema.js';
import { resizerFor } from '../record/camera.js';
import { toPng } from '../record/pictures.js';
import type { Director, DirectorContext, Picture } from '../record/script.js';
import type { Stage } from '../record/stage.js';
import { InterruptedError, RecordingError, UsageError, messageOf } from '../system/errors.js';
import { perSecond } from '../system/rate.js';
import { withDeadline } from '../system/waiting.js';
import { writeWhole } from '../system/write-whole.js';
import type { Path } from './fields.js';
import type { Looks } from './looks/dresser.js';
import { Overlay } from './looks/overlay.js';
import type { SceneSettings } from './settings.js';
import { Actor, type Action } from './steps/actor.js';
import type { ReadStep } from './steps/read.js';

const LAST_LOOK_MS = 5000;

export interface Production {
  scene: SceneSettings;
  settings: Settings;
  /** Undefined if nothing is drawn over the page. */
  looks: Looks | undefined;
  /** Names a step's place, such as `demo.yaml:12:5`. */
  placeOf(path: Path): string;
  /** Where the page's picture goes when a step fails. */
  failurePicture: string | undefined;
  screenshots: Map<string, Buffer>;
}

/** Plays a scene's steps on one stage. */
export class SceneDirector implements Director {
  readonly expectedFrames: number;
  private readonly overlay: Overlay;
  private readonly recorded: Action;
  private readonly framesPerSecond: number;
  private dresser: ((picture: Picture) => Promise<Picture>) | undefined;
  private current: ReadStep | undefined;

  constructor(
    private readonly production: Production,
    private readonly stage: Stage,
    private readonly context: DirectorContext,
  ) {
    const { scene, settings } = production;
    this.framesPerSecond = perSecond(context.rate) / settings.speed;
    this.overlay = new Overlay(stage.viewport);
    this.recorded = this.play(scene.steps, this.actor(true));
    const seconds = scene.steps.reduce(
      (sum, { kind, given }) => sum + kind.seconds(given, scene.typingSpeed),
      0,
    );
    this.expectedFrames = Math.round((seconds - (settings.start ?? 0)) * this.framesPerSecond);
  }

  async setUp(moveOn: () => Promise<void>): Promise<void> {
    const steps = this.play(this.production.scene.setup, this.actor(false));
    while (!(await this.next(steps)).done) await this.stage.within('during set-up', moveOn);
  }

  async act(): Promise<boolean> {
    this.overlay.pass(1 / this.framesPerSecond);
    return !(await this.next(this.recorded)).done;
  }

  async dress(picture: Picture): Promise<Picture> {
    const { looks, settings } = this.production;
    if (!this.dresser && looks) {
      const dresser = new (await import('./looks/dresser.js')).Dresser(looks, this.overlay);
      this.dresser = (each) => dresser.dress(each);
    }
    return (this.dresser ??= resizerFor(settings))(picture);
  }

  private async *play(steps: ReadStep[], actor: Actor): Action {
    let isShown = true;
    for (const step of steps) {
      this.current = step;
      isShown = step.name === 'screenshot' && isShown;
      const action = step.kind.perform(actor, step.given);
      while (!(await action.next()).done) {
        isShown = step.name !== 'waitFor' && step.name !== 'eval';
        yield;
      }
    }
    // A last step that takes no time of its own still gets its result shown.
    if (!isShown) yield* actor.beat();
  }

  private async next(steps: Action): Promise<IteratorResult<void>> {
    try {
      return await steps.next();
    } catch (error) {
      if (error instanceof InterruptedError || error instanceof UsageError || !this.current) throw error;
      const { path, label } = this.current;
      const message = `${this.production.placeOf(path)}: ${label.slice(0, 200)} failed. ${messageOf(error)}`;
      throw new RecordingError(`${message}${await this.saveFailurePicture()}`, { cause: error });
    }
  }

  private async saveFailurePicture(): Promise<string> {
    const { failurePicture } = this.production;
    // A page that is stuck gives no picture.
    const image =
      failurePicture &&
      (await withDeadline(this.stage.tab.capture(true), LAST_LOOK_MS, () => undefined).catch(
        () => undefined,
      ));
    if (!failurePicture || !image) return '';
    return writeWhole(failurePicture, await toPng(image)).then(
      () => ` ${failurePicture} shows the page at that moment.`,
      () => '',
    );
  }

  private actor(isRecorded: boolean): Actor {
    const { stage, overlay, production } = this;
    return new Actor({
      stage,
      overlay,
      isRecorded,
      framesPerSecond: isRecorded ? this.framesPerSecond : production.settings.refresh,
      typingSpeed: production.scene.typingSpeed,
      inputUrl: stage.inputUrl,
      keepScreenshot: async (path) => {
        const picture = await stage.within('taking the picture', async () => {
          await stage.refresh({ time: stage.time, shown: true });
          return this.context.look();
        });
        const { image } = await this.dress(picture);
        if (!this.context.isRerun) production.screenshots.set(path, await toPng(image));
      },
    });
  }
}
