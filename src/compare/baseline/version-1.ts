// Version 1 stored the film, with its looks. Nothing here may change, or stored baselines would fail.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { withThemeFiles } from '../../options/theme.js';
import { isScene, type Request } from '../../play/request.js';

/** The system's font, an arrow for every cursor, and captions and zooms that do not move for the pointer. */
const LOOKS = { defaultFont: 'system', followsPointer: false } as const;
const LATER_LOOKS = { canvas: undefined, ownCanvases: [], isSeamless: false, matchesOldBaselines: true };

export const VERSION_1 = { requestFor: asInVersion1, sceneDigest: sceneInVersion1 };

/** The request that gives the frames of a version 1 baseline. */
function asInVersion1(request: Request): Request {
  const settings = { ...request.settings, shownSizes: [] };
  return { ...request, settings, crop: undefined, looks: { ...request.looks!, ...LOOKS, ...LATER_LOOKS } };
}

/** A digest of the scene's steps and looks. */
export function sceneInVersion1(request: Request): string | undefined {
  if (!isScene(request)) return undefined;
  const { cursor, frame, keys, zoomsByItself, theme } = request.looks!;
  const steps = request.steps
    .filter(({ name }) => name !== 'screenshot')
    .map(({ name, given }) => {
      const files = (given.files as string[] | undefined)?.map((file) => basename(file));
      return [name, { ...given, ...(name === 'type' && { text: undefined }), files }];
    });
  const later =
    keys || zoomsByItself || theme
      ? [[keys, zoomsByItself, theme && withThemeFiles(theme, (file) => basename(file))]]
      : [];
  return createHash('sha256')
    .update(JSON.stringify([steps, cursor, request.typingSpeed, frame, ...later]))
    .digest('hex')
    .slice(0, 16);
}
