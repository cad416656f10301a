import type { ClockedPage } from '../clocked-page/index.js';
import { placeInCode } from '../options/fields.js';
import { InterruptedError, messageOf, RecordingError, UsageError } from '../system/errors.js';
import { toPng } from '../system/images.js';
import { withDeadline } from '../system/waiting.js';
import { writeWhole } from '../system/write-whole.js';
import type { ReadStep } from './steps/index.js';

const FAILURE_PICTURE_MS = 5000;

/** A step went wrong, but the page is still open, so the caller of `open()` may go on. */
export class StepError extends RecordingError {
  constructor(
    message: string,
    /** How many frames the step had taken. */
    readonly frames: number,
    options: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The error to report for what a step threw. It says where the step is written, and names a picture of the page. */
export async function stepFailure(
  error: unknown,
  { label, path, place, flag }: ReadStep,
  frames: number,
  page: ClockedPage,
  pictureFile: string | undefined,
): Promise<Error> {
  if (error instanceof InterruptedError || error instanceof UsageError) return error;
  const where = flag || place === '' ? '' : `${place ?? placeInCode(path)}: `;
  const { isOpen } = page;
  const isSaved = pictureFile !== undefined && (await savePicture(page, pictureFile).catch(() => false));
  const hint = isSaved ? ` ${pictureFile} shows the page at that moment.` : '';
  // The error may quote something that no picture has shown yet.
  if (page.redaction)
    await withDeadline(
      page.redaction.look().catch(() => {}),
      FAILURE_PICTURE_MS,
      () => undefined,
    );
  const reason = page.redacted(messageOf(error));
  const message = `${where}${page.redacted(label).slice(0, 200)} failed. ${reason}${hint}`;
  const cause = reason === messageOf(error) ? error : new RecordingError(reason);
  return isOpen ? new StepError(message, frames, { cause }) : new RecordingError(message, { cause });
}

async function savePicture(page: ClockedPage, file: string): Promise<boolean> {
  // A page that is stuck gives no picture.
  const image = await withDeadline(page.captureUnsettled(), FAILURE_PICTURE_MS, () => undefined);
  if (image) await writeWhole(file, await toPng(image));
  return image !== undefined;
}
