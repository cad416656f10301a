import { lasting } from '../system/bands.js';
import { pixelsOf, type Image } from '../system/images.js';
import type { Job } from '../system/job.js';
import type { PageFrame } from './page-frames.js';
import { drawnLooks, hasSteps, type Request } from './request.js';

/** A page that has failed shows a background, which is white, black or greyish. A strong colour is taken to be meant. */
const MOST_CHROMA = 48;

/** Notices a recording whose every frame is one flat colour, whatever fault has led to that. */
export class BlankCheck {
  private first: Image | undefined;
  private isCleared: boolean;

  constructor(request: Request) {
    // A blank page may be only the backdrop for captions or a sound.
    this.isCleared = (drawnLooks(request) && hasSteps(request)) || request.settings.pageAudio;
  }

  see({ picture: { image } }: PageFrame): void {
    if (this.isCleared) return;
    this.first ??= lasting(image);
    this.isCleared = image.data !== this.first.data && !image.data.equals(this.first.data);
  }

  /** Call this after the last frame. */
  async warn(job: Job): Promise<void> {
    if (!this.first || this.isCleared) return;
    const pixels = await pixelsOf(this.first);
    const colour = [...pixels.subarray(0, 3)];
    if (Math.max(...colour) - Math.min(...colour) > MOST_CHROMA) return;
    if (!pixels.subarray(4).equals(pixels.subarray(0, -4))) return;
    const cause = job.warnings.some(({ code }) => code === 'page-error' || code === 'request-failed')
      ? 'An error or a failed request, named in another warning, is the likely cause.'
      : 'If the page draws later, add --wait-for or --start. If it needs a click or a login, add --click or set-up steps. Check --hide, --block and --selector too.';
    job.warn('blank-picture', `Every frame is one flat colour, so the page seems to show nothing. ${cause}`);
  }
}
