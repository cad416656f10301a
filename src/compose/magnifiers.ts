import { grow, overlap, snapOutward, wholeOf, type Box, type Size } from '../system/boxes.js';
import { openImage, rawImage, type Image } from '../system/images.js';
import { asRaw } from './blend.js';
import { changedBoxes } from './scaling/changes.js';
import { inTarget, Scaler } from './scaling/scaler.js';
import { SurfaceFeed } from './scaling/surface-feed.js';
import { reachOf } from './scaling/weights.js';

/** The page as its window shows it, and the parts of that which have changed. The pixels last until the next call. */
export interface Magnified {
  image: Image;
  changed: Box[];
}

/** Scales `region` of the page's image to the window. */
export type Magnifier = (source: Image, region: Box) => Promise<Magnified>;

/** An image that fits the window as it is passes through. `usesSharp` is slower, but can do transparent images. */
export function magnifierFor(window: Size, usesSharp: boolean): Magnifier {
  let [scale, unscaled]: [Magnifier?, Image?] = [];
  return async (source, region) => {
    const before = unscaled;
    const fits = (['width', 'height'] as const).every(
      (side) => region[side] === source[side] && window[side] === source[side],
    );
    unscaled = fits ? await asRaw(source) : undefined;
    if (unscaled) return { image: unscaled, changed: changedBoxes(before, unscaled) };
    scale ??= usesSharp ? sharpMagnifier(window) : quickMagnifier(source, window);
    const { image, changed } = await scale(source, region);
    return { image, changed: before ? [wholeOf(window)] : changed };
  };
}

/** Scales only what has changed, of opaque images as large as `first`. */
function quickMagnifier(first: Size, { width, height }: Size): Magnifier {
  const scaler = new Scaler({ source: first, target: { width, height } });
  const { source, target } = scaler.surfaces;
  const [feed, whole] = [new SurfaceFeed(source, wholeOf(source), false), wholeOf(target)];
  let lastRegion: string | undefined;
  return async (image, region) => {
    const mapping = {
      x: { start: region.x, step: region.width / width },
      y: { start: region.y, step: region.height / height },
    };
    const reach = Math.max(reachOf(mapping.x), reachOf(mapping.y)) + 1;
    const shown = feed
      .update(await asRaw(image))
      .flatMap((box) => overlap(snapOutward(inTarget(grow(box, reach), mapping)), whole) ?? []);
    const changed = lastRegion === JSON.stringify(region) ? shown : [whole];
    lastRegion = JSON.stringify(region);
    for (const area of changed) await scaler.draw(source, target, area, mapping, 'replace');
    return { image: target, changed };
  };
}

/** Scales each whole image. */
function sharpMagnifier(size: Size): Magnifier {
  let last: { source: Image; region: string; image: Image } | undefined;
  return async (source, region) => {
    if (last?.source === source && last.region === JSON.stringify(region))
      return { image: last.image, changed: [] };
    const resized = (await openImage(source))
      .extract({ left: region.x, top: region.y, width: region.width, height: region.height })
      .resize(size.width, size.height, { fit: 'fill' });
    last = { source, region: JSON.stringify(region), image: await rawImage(resized) };
    return { image: last.image, changed: [wholeOf(size)] };
  };
}
