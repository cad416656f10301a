import { Encoder, planEncoding, type EncodingPlan } from '../../encode/index.js';
import { ENCODING } from '../../options/encoding.js';
import { parseGroup } from '../../options/parse.js';
import type { Settings } from '../../options/schema.js';
import { coalesce, union, wholeOf, type Size } from '../../system/boxes.js';
import { blankImage, type Image } from '../../system/images.js';
import type { Job } from '../../system/job.js';
import type { Verdict } from '../judge/judge.js';
import type { Raster } from '../pixels/raster.js';
import type { SideFrame } from '../side.js';
import { Panels } from './panels.js';

export function planVideo(path: string, { fps, ffmpegPath }: Settings, job: Job): Promise<EncodingPlan> {
  const defaults = { ...parseGroup(ENCODING, {}), alpha: false, start: 0, draft: true };
  return planEncoding({ ...defaults, outputs: [path], rate: fps, ffmpegPath }, job);
}

/** Writes comparison.mp4, the labelled side-by-side video. */
export class Video {
  private readonly panels: Panels;
  private readonly encoder: Encoder;
  private picture: Image | undefined;
  private sidesLeft: number;

  /** `marks` are each `Judge`'s own raster, which it updates in place for every frame. */
  constructor(
    plan: EncodingPlan,
    private readonly names: string[],
    sizes: Size[],
    private readonly marks: Raster[],
    job: Job,
  ) {
    this.panels = new Panels(sizes.map(wholeOf).reduce(union), names.length);
    const { width, height } = this.panels.canvas;
    this.encoder = new Encoder(plan, { format: 'raw', width, height }, job);
    this.sidesLeft = names.length;
  }

  /** A side that has ended has an undefined frame, and its pairs have no verdict. */
  async add(frames: Array<SideFrame | undefined>, verdicts: Array<Verdict | undefined>): Promise<void> {
    if (!this.picture) await this.panels.label(this.names);
    const hasChanged = this.draw(frames, verdicts);
    if (hasChanged || !this.picture) {
      const { canvas } = this.panels;
      const image = blankImage(canvas);
      const pixels = image.data;
      const regions = verdicts.flatMap((verdict) => verdict?.regions.map(({ box }) => box) ?? []);
      canvas.data.copy(pixels);
      this.panels.outline({ ...canvas, data: pixels }, regions);
      this.picture = image;
    }
    await this.encoder.write(this.picture);
  }

  async finish(): Promise<void> {
    await this.encoder.finish();
    await this.encoder.commit();
  }

  private draw(frames: Array<SideFrame | undefined>, verdicts: Array<Verdict | undefined>): boolean {
    const hasJustEnded = frames.filter(Boolean).length < this.sidesLeft;
    this.sidesLeft = frames.filter(Boolean).length;
    for (const [index, frame] of frames.entries()) {
      if (frame) this.panels.draw(index, frame.raster, frame.changed);
      else if (hasJustEnded) for (const cleared of [index, frames.length]) this.panels.clear(cleared);
    }
    if (verdicts.length > 0 && verdicts.every(Boolean))
      this.panels.drawDifference(
        frames[0]!.raster,
        this.marks,
        coalesce([...frames[0]!.changed, ...verdicts.flatMap((verdict) => verdict!.changed)], 8),
      );
    return hasJustEnded || [...frames, ...verdicts].some((each) => each && each.changed.length > 0);
  }
}
