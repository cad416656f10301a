import { Recycler } from '../system/bands.js';
import { areaOf, overlap, padded, union, wholeOf, type Box } from '../system/boxes.js';
import { RecordingError } from '../system/errors.js';
import type { Image } from '../system/images.js';
import type { Job } from '../system/job.js';
import { cutTo, shownArea, type Picture, type View } from './capture.js';
import { ImageFile, type StoredImage } from './image-file.js';
import type { PageFrame } from './page-frames.js';
import type { Frames } from './playthrough.js';
import type { Crop } from './request.js';
import { writtenForm } from './steps/target.js';

/** `crop`. How large the element gets is known only after the last frame, so all pictures wait on disk until then. */
export class Cropper {
  private file: ImageFile | undefined;
  private readonly kept: Array<Omit<PageFrame, 'picture'> & { stored: StoredImage; view: View }> = [];
  /** Around all that has been in view of the element. */
  private seen: Box | undefined;
  /** The element's largest box, and whether the viewport has ever held all of it at that size. */
  private largest = { area: 0, hasFitted: true };

  constructor(
    private readonly crop: Crop,
    private readonly job: Job,
    private readonly onKept?: (frame: PageFrame) => void,
  ) {}

  /** Keeps the frames, and resolves to what they return. */
  async keep<Result>(frames: Frames<Result>): Promise<Result> {
    const file = (this.file ??= new ImageFile(this.job.stack));
    const recycler = new Recycler();
    for (let next = await frames.next(); ; next = await frames.next()) {
      if (next.done) return next.value;
      const { picture, ...rest } = next.value;
      this.measure(next.value);
      this.kept.push({ ...rest, stored: file.add(picture.image), view: picture.view });
      await recycler.after([picture.image]);
      if (!next.value.screenshot) this.onKept?.(next.value);
    }
  }

  /** Keeps the last frames, and then yields all, cropped. */
  async *finish<Result>(last: Frames<Result>): Frames<Result> {
    const result = await this.keep(last);
    const { seen, crop, job } = this;
    const name = writtenForm(crop.to);
    if (!seen)
      throw new RecordingError(
        `Cannot crop to ${name}: it was in view in no frame. Check its spelling, or add a step that brings it up.`,
      );
    if (!this.largest.hasFitted)
      job.warn(
        'cut-off',
        `${name} does not fit in the viewport at its largest, so crop cuts part of it off. Try a larger --size.`,
      );
    let cut: { source: Image; picture: Picture } | undefined;
    for (const { stored, view, ...rest } of this.kept) {
      const frame = { ...rest, picture: { image: this.file!.get(stored), view } };
      const { picture, still } = frame;
      if (still?.isClean && still.area) {
        yield frame;
        continue;
      }
      if (cut?.source !== picture.image)
        cut = {
          source: picture.image,
          picture: await cutTo(picture, padded(seen, crop.padding, shownArea(picture))!),
        };
      yield { ...frame, picture: cut.picture };
    }
    return result;
  }

  private measure({ cropped: box, picture }: PageFrame): void {
    const viewport = wholeOf(shownArea(picture));
    const part = box && overlap(box, viewport);
    if (!part) return;
    this.seen = union(this.seen ?? part, part);
    const [area, fits] = [
      Math.round(areaOf(box)),
      part.width > box.width - 1 && part.height > box.height - 1,
    ];
    if (area > this.largest.area) this.largest = { area, hasFitted: fits };
    else if (area === this.largest.area) this.largest.hasFitted ||= fits;
  }
}
