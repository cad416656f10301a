import { composerFor, type Compose } from '../compose/index.js';
import { Encoder, type EncodingPlan } from '../encode/index.js';
import type { Picture } from '../play/capture.js';
import type { CardPages } from '../play/card-pages.js';
import type { PageFrame } from '../play/page-frames.js';
import { canvasOf, type Request } from '../play/request.js';
import type { Size } from '../system/boxes.js';
import type { Job } from '../system/job.js';

/** The outputs that have one canvas, and so the same pictures. */
export class Film {
  /** Undefined before the first frame, and if none of the outputs is a video. */
  encoder: Encoder | undefined;

  /** One for each canvas. The first is the one that `canvasOf` gives for the request as a whole. */
  static allOf(
    request: Request,
    plan: EncodingPlan | undefined,
    stills: string[],
    cardPages: CardPages,
    job: Job,
  ): Film[] {
    const videos = plan?.outputs ?? [];
    const keyOf = (output?: string): string => JSON.stringify(canvasOf(request, output) ?? null);
    const keys = new Set([undefined, ...videos.map(({ named }) => named), ...stills].map(keyOf));
    return [...keys].map((key) => {
      const outputs = videos.filter(({ named }) => keyOf(named) === key);
      const canvas = (JSON.parse(key) as Size | null) ?? undefined;
      return new Film(
        composerFor(request, job, { canvas, cardPages }),
        outputs.length > 0 ? { ...plan!, outputs } : undefined,
        stills.filter((path) => keyOf(path) === key),
        job,
      );
    });
  }

  private constructor(
    readonly compose: Compose,
    readonly plan: EncodingPlan | undefined,
    /** Its outputs that hold one picture. */
    readonly stills: string[],
    private readonly job: Job,
  ) {}

  async write(frame: PageFrame): Promise<Picture> {
    const picture = await this.compose(frame);
    this.encoder ??= this.plan && new Encoder(this.plan, picture.image, this.job);
    await this.encoder?.write(picture.image);
    return picture;
  }
}
