import type { ClockedPage } from '../clocked-page/index.js';
import type { Target } from '../mocks/protocol.js';
import type { Box } from '../system/boxes.js';
import { UsageError } from '../system/errors.js';
import { oncePerImage, type Image } from '../system/images.js';
import { writtenForm } from './steps/target.js';

/** Scrolls down or up to the target, if the set-up has left it out of view. One that is off to a side may be about to slide in. */
export async function revealCropped(page: ClockedPage, target: Target): Promise<void> {
  const found = await page.ask('looking for what to crop to', 'find', target);
  if (found.state === 'invalid')
    throw new UsageError(`crop must have a CSS selector or visible text, got ${writtenForm(target)}`);
  if (found.state !== 'visible') return;
  const { x, y, width, height } = found.box;
  const isBeside = x < 0 || x + width > page.viewport.width;
  if (!isBeside && (y < 0 || y + height > page.viewport.height))
    await page.ask('scrolling to what to crop to', 'reveal', target);
}

/** Makes the function that says where the target is in a picture that has just been taken. */
export function boxFinder(page: ClockedPage, target: Target): (image: Image) => Promise<Box | undefined> {
  return oncePerImage(async () => {
    const found = await page.ask('looking for what to crop to', 'find', target);
    return found.state === 'visible' ? found.box : undefined;
  });
}
