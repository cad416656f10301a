import { grow, overlap, snapOutward, wholeOf, type Box, type Size } from '../system/boxes.js';
import { openImage, rawImage, type Image } from '../system/images.js';
import { asRaw } from './blend.js';
import { inTarget, Scaler } from './scaling/scaler.js';
import { SurfaceFeed } from './scaling/surface-feed.js';
import { reachOf } from './scaling/weights.js';

/** Scales `region` of the page's image to the window. The result is a new object only if it has changed. */
export type Magnifier = (source: Image, region: Box) => Promise<Image>;

/** Scales only what has changed, of opaque images as large as `first`. A result's pixels last until the next call. */
export function quickMagnifier(first: Size, { width, height }: Size): Magnifier {
  const scaler = new Scaler({ source: first, target: { width, height } });
  const { source, target } = scaler.surfaces;
  const [feed, whole] = [new SurfaceFeed(source, wholeOf(source), false), wholeOf(target)];
  let last: { region: string; image: Image } | undefined;
  return async (image, region) => {
    const mapping = {
      x: { start: region.x, step: region.width / width },
      y: { start: region.y, step: region.height / height },
    };
    const reach = Math.max(reachOf(mapping.x), reachOf(mapping.y)) + 1;
    const changed = feed
      .update(await asRaw(image))
      .flatMap((box) => overlap(snapOutward(inTarget(grow(box, reach), mapping)), whole) ?? []);
    const areas = last?.region === JSON.stringify(region) ? changed : [whole];
    for (const area of areas) scaler.draw(source, target, area, mapping, 'replace');
    if (areas.length > 0)
      last = { region: JSON.stringify(region), image: { format: 'pam', width, height, data: target.pixels } };
    return last!.image;
  };
}

/** Scales each whole image with sharp. */
export function sharpMagnifier(size: Size): Magnifier {
  let last: { source: Image; region: string; image: Image } | undefined;
  return async (source, region) => {
    if (last?.source !== source || last.region !== JSON.stringify(region)) {
      const resized = (await openImage(source))
        .extract({ left: region.x, top: region.y, width: region.width, height: region.height })
        .resize(size.width, size.height, { fit: 'fill' });
      last = { source, region: JSON.stringify(region), image: await rawImage(resized) };
    }
    return last.image;
  };
}
