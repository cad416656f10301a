import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import type { PageOptions } from '../../clocked-page/index.js';
import type { Request } from '../../play/request.js';
import { pageAlone } from '../page-alone.js';
import type { BaselineKind } from './format.js';
import { VERSION_1 } from './version-1.js';

/** How the frames of one version of baselines are made. */
export interface VersionRules {
  requestFor: (request: Request) => Request;
  /** Stands for the scene among the baseline's conditions. */
  sceneDigest: (request: Request) => string | undefined;
}

/** Without a version, those of today. */
export function rulesOf(version?: number): VersionRules {
  return version === 1 ? VERSION_1 : { requestFor: pageAlone, sceneDigest: sceneOf };
}

/** Makes a browser draw as it did for a baseline of this kind. */
export function drawingFor({ version, redrawsTiles }: BaselineKind): PageOptions['capture'] {
  return { matchesOldBaselines: version === 1, keepsTiles: !redrawsTiles };
}

/**
 * A digest of what the steps do to the page. The set-up and typed text are left out, because either may hold a
 * password that could be guessed from a digest.
 */
function sceneOf({ steps, typingSpeed }: Request): string | undefined {
  const acting = steps
    .filter(({ name }) => name !== 'screenshot')
    .map(({ name, line, given: { text: _text, position: _position, scale: _scale, files, to, ...rest } }) => {
      // Of a zoom, only the element matters, which is scrolled into view.
      const goal = name !== 'zoom' || (typeof to === 'object' && !('x' in to!)) ? to : undefined;
      const fields = {
        ...rest,
        ...(line && { file: undefined, seconds: line.seconds.toFixed(1) }),
        to: goal,
        files: (files as string[] | undefined)?.map((file) => basename(file)),
      };
      return [
        name,
        Object.entries(fields)
          .filter(([, value]) => value !== undefined)
          .sort(),
      ];
    });
  return acting.length > 0 ? digestOf(JSON.stringify([acting, typingSpeed])) : undefined;
}

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 8);
}
