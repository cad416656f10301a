import { cutTo, shownArea, type Picture } from '../play/capture.js';
import type { PageFrame } from '../play/page-frames.js';
import { overlap } from '../system/boxes.js';
import { RecordingError } from '../system/errors.js';
import { openImage, rawImage } from '../system/images.js';

type Compose = (frame: PageFrame, isSkipped?: boolean) => Promise<Picture>;

/** Gives a `screenshot` the part and the looks that it asks for. A clean one has `scale`, however finely the page was drawn. */
export function withStills(compose: Compose, scale: number): Compose {
  return async (frame, isSkipped) => {
    const { area, isClean } = frame.still ?? {};
    if (isSkipped) return isClean ? frame.picture : compose(frame, true);
    let picture = isClean ? frame.picture : await compose(frame);
    if (area) {
      const part = overlap(area, shownArea(picture));
      if (!part)
        throw new RecordingError(
          `The target of ${frame.screenshot} is outside what the film shows at that moment. Add "overlays: false" to take it from the page.`,
        );
      picture = await cutTo(picture, part);
    }
    if (!isClean || picture.view.scale === scale) return picture;
    const { width, height } = shownArea(picture);
    const sides = [width, height].map((side) => Math.max(1, Math.round(side * scale))) as [number, number];
    const image = await rawImage((await openImage(picture.image)).resize(...sides, { fit: 'fill' }));
    return { image, view: { ...picture.view, scale } };
  };
}
