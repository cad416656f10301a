import type { ClockedPage } from '../clocked-page/index.js';
import { UsageError } from '../system/errors.js';
import { blankPam, pixelsOf, type Image } from '../system/images.js';

/** Many viewers and browsers cannot show a taller picture. */
const MOST_ROWS = 16_384;

/** The whole height of the page, with time standing still. `first` is a picture of its viewport. */
export async function captureFullPage(page: ClockedPage, first: Image, doing: string): Promise<Image> {
  const show = async (top: number | null): Promise<{ top: number; height: number; pageHeight: number }> => {
    await page.ask(doing, 'showSlice', top);
    await page.advanceTo(doing, page.time, { shown: true });
    // Images that have loaded may have moved the slice.
    return page.ask(doing, 'showSlice', top);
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

  const { image, pixels } = blankPam({
    width: first.width,
    height: Math.max(first.height, Math.floor(pageHeight * scale)),
  });
  const rowBytes = first.width * 4;
  for (let rows = 0; rows < image.height;) {
    const slice = await show(Math.floor(rows / scale));
    const bytes = await pixelsOf(await page.capture(doing));
    // The last slice overlaps the one before it.
    const skipped = Math.min(Math.max(0, rows - Math.round(slice.top * scale)), first.height - 1);
    rows += bytes.copy(pixels, rows * rowBytes, skipped * rowBytes) / rowBytes;
  }
  await show(null);
  return image;
}
