import type { ClockedPage } from '../clocked-page/index.js';
import type { Slice } from '../mocks/protocol.js';
import { UsageError } from '../system/errors.js';
import { blankImage, pixelsOf, type Image } from '../system/images.js';

/** Many viewers and browsers cannot show a taller picture. */
const MOST_ROWS = 16_384;
/** Each slice repeats this many CSS pixels of the one before, to show whether the two join. */
const OVERLAP = 8;
/** Text and edges may be drawn slightly differently at another place in the viewport. */
const SEAM = { levels: 24, share: 0.02 };
const FIX = 'Give a --size as tall as the page instead.';

/** The whole height of the page, with time standing still. `first` is a picture of its viewport. */
export async function captureFullPage(page: ClockedPage, first: Image, doing: string): Promise<Image> {
  const show = async (top: number | null, hidesBars = top !== 0): Promise<Slice> => {
    await page.ask(doing, 'showSlice', top, hidesBars);
    await page.advanceTo(doing, page.time, { shown: true });
    // Images that have loaded may have moved the slice.
    return page.ask(doing, 'showSlice', top, hidesBars);
  };
  let { height, pageHeight } = await show(0);
  const scale = first.height / height;
  // The first pass only lets lazy images load.
  for (let top = 0; top < pageHeight; top += height) {
    if (pageHeight * scale > MOST_ROWS)
      throw new UsageError(
        `The page is at least ${Math.ceil(pageHeight * scale)} pixels high, but the limit for a picture is ${MOST_ROWS}. Lower --scale, or leave out --full-page.`,
      );
    ({ height, pageHeight } = await show(top + height));
  }

  const image = blankImage({
    width: first.width,
    height: Math.max(first.height, Math.floor(pageHeight * scale)),
  });
  const pixels = image.data;
  const rowBytes = first.width * 4;
  const take = async (
    top: number,
    hidesBars?: boolean,
  ): Promise<{ slice: Slice; row: number; bytes: Buffer }> => {
    const slice = await show(top, hidesBars);
    return { slice, row: Math.round(slice.top * scale), bytes: await pixelsOf(await page.capture(doing)) };
  };
  let before = await take(0);
  let rows = before.bytes.copy(pixels) / rowBytes;
  // The next slice has no bars, so it is checked against a first one without them.
  if (rows < image.height) before = await take(0, true);
  while (rows < image.height) {
    const next = await take(
      Math.max(1, Math.floor(rows / scale) - Math.min(OVERLAP, Math.floor(height / 2))),
      true,
    );
    const { slice, row, bytes } = next;
    if (slice.unrevealed)
      page.warn(
        'cut-off',
        `--full-page shows ${slice.unrevealed} blank, because a script fades it in as it is scrolled to. ${FIX}`,
      );
    const skipped = Math.min(Math.max(0, rows - row), first.height - 1);
    const repeated = before.bytes.subarray((row - before.row) * rowBytes).subarray(0, skipped * rowBytes);
    if (Number.isInteger(slice.top * scale) && differs(repeated, bytes))
      page.warn(
        'cut-off',
        `--full-page has visible joins, because part of the page moves as it scrolls, as a fixed background or parallax does. ${FIX}`,
      );
    rows += bytes.copy(pixels, rows * rowBytes, skipped * rowBytes) / rowBytes;
    before = next;
  }
  await show(null);
  return image;
}

/** Whether `other` starts with clearly other pixels than `one`. */
function differs(one: Buffer, other: Buffer): boolean {
  let count = 0;
  for (let at = 0; at < one.length; at++) if (Math.abs(one[at]! - other[at]!) > SEAM.levels) count++;
  return count > SEAM.share * one.length;
}
