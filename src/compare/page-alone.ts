import type { Request } from '../play/request.js';
import type { ReadStep } from '../play/steps/index.js';

/**
 * The request without its looks, which gives the page's own pixels. A step that takes time, such as `zoom`, still
 * takes it, so that the page goes through the same moments as in the film.
 */
export function pageAlone(request: Request): Request {
  const { settings, steps } = request;
  const takesNoTime = ({ name, given }: ReadStep): boolean =>
    name === 'card' || name === 'chapter' || (name === 'caption' && given.duration === undefined);
  return {
    ...request,
    settings: { ...settings, captureScale: settings.scale, shownSizes: [] },
    steps: steps.filter((step) => !takesNoTime(step)),
    looks: undefined,
    // Two sides would be cropped differently just where they differ.
    crop: undefined,
  };
}
