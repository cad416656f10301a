import { grow, overlap, scaled, snapOutward, union, wholeOf, type Box } from '../../system/boxes.js';
import { blankImage, pixelsOf, type Image } from '../../system/images.js';

/** A slate that shows on both light and dark pages. */
const BAR = Buffer.from([71, 85, 105, 255]);
/** The made-up text of a blur, in CSS pixels. */
const SMUDGE = { line: 20, letter: 7, fade: 5 };

export interface Patch extends Box {
  style: 'bar' | 'blur';
}

/** A copy of the image in which the patches are painted over. No pixel of the result depends on one that they cover. */
export async function painted(source: Image, patches: Patch[], scale: number): Promise<Image> {
  if (patches.length === 0 && source.format === 'raw') return source;
  const image = blankImage(source);
  const pixels = image.data;
  (source.format === 'raw' ? source.data : await pixelsOf(source)).copy(pixels);
  const boxesOf = (wanted: Patch['style']): Box[] =>
    joined(patches.filter(({ style }) => style === wanted)).flatMap(
      (box) => overlap(snapOutward(scaled(box, scale)), wholeOf(image)) ?? [],
    );
  const [bars, blurs] = [boxesOf('bar'), boxesOf('blur')];
  const fill = ({ x, y, width, height }: Box): void => {
    for (let row = y; row < y + height; row++)
      pixels.fill(BAR, (row * image.width + x) * 4, (row * image.width + x + width) * 4);
  };
  // Everything is erased first, so that a blur cannot pick up the colour of what another patch covers.
  [...bars, ...blurs].forEach(fill);
  for (const box of blurs) smudge(image, box, scale);
  bars.forEach(fill);
  return image;
}

/** Joins a box with the one before if the two are on one line, or if one nearly holds the other. */
function joined(boxes: Box[]): Box[] {
  const result: Box[] = [];
  for (const box of boxes) {
    const index = result.findLastIndex((other) => {
      const [shared, whole] = [overlap(other, box), union(other, box)];
      return (
        shared &&
        (shared.height > 0.7 * whole.height || (shared.width === box.width && shared.height === box.height))
      );
    });
    if (index < 0) result.push(box);
    else result[index] = union(result[index]!, box);
  }
  return result;
}

/** Paints what looks like blurred text, on the colour that is most common around the box. */
function smudge(image: Image, box: Box, scale: number): void {
  const pixels = image.data;
  const ground = colourAround(image, box);
  const isDark = ground[3]! > 127 && 0.3 * ground[0]! + 0.6 * ground[1]! + 0.1 * ground[2]! < 128;
  const ink = isDark ? [255, 255, 255, 255] : [0, 0, 0, 255];
  const lineHeight = box.height / Math.max(1, Math.floor(box.height / (SMUDGE.line * scale)));
  for (let y = 0; y < box.height; y++) {
    const line = Math.floor(y / lineHeight);
    const down = Math.sin((Math.PI * (y + 0.5)) / lineHeight) ** 2;
    for (let x = 0; x < box.width; x++) {
      const at = x / (SMUDGE.letter * scale) + 5 * line;
      const fade = Math.min(1, Math.min(x, box.width - 1 - x) / (SMUDGE.fade * scale));
      const share = down * fade * (0.27 + 0.05 * Math.sin(2.3 * at) + 0.05 * Math.sin(0.9 * at + 1));
      const offset = ((box.y + y) * image.width + box.x + x) * 4;
      for (let channel = 0; channel < 4; channel++)
        pixels[offset + channel] = ground[channel]! + (ink[channel]! - ground[channel]!) * share;
    }
  }
}

function colourAround(image: Image, box: Box): Buffer {
  const [pixels, counts] = [image.data, new Map<number, number>()];
  const { x, y, width, height } = overlap(grow(box, 2), wholeOf(image))!;
  const count = (column: number, row: number): void => {
    const colour = pixels.readUInt32BE((row * image.width + column) * 4);
    if (colour !== BAR.readUInt32BE()) counts.set(colour, (counts.get(colour) ?? 0) + 1);
  };
  for (let column = x; column < x + width; column++)
    for (const row of [y, y + height - 1]) count(column, row);
  for (let row = y; row < y + height; row++) for (const column of [x, x + width - 1]) count(column, row);
  const colour = Buffer.from(BAR);
  const [commonest] = [...counts].sort((a, b) => b[1] - a[1]);
  if (commonest) colour.writeUInt32BE(commonest[0]);
  return colour;
}
