import { createHash } from 'node:crypto';
import { LONGEST_SIDE } from '../options/picture.js';
import type { Settings } from '../options/schema.js';
import { readRequest, resolveInput, type RecordOptions, type Request } from '../record/request.js';
import type { Script } from '../record/script.js';
import { UsageError } from '../system/errors.js';
import { writeWhole } from '../system/write-whole.js';
import { SceneDirector, type Production } from './director.js';
import type { Mistake, Path } from './fields.js';
import type { Looks } from './looks/dresser.js';
import { startServer } from './server.js';
import { readSceneSettings, SCENE_SCHEMAS, type SceneSettings } from './settings.js';
import { USUAL_ZOOM } from './steps/looks.js';
import type { SceneOptions } from './types.js';

/** Where a scene came from. */
export interface Source {
  folder: string;
  placeOf: (path: Path) => string;
  failurePicture?: string;
}

const FROM_CODE: Source = {
  folder: '.',
  placeOf: (path) =>
    path
      .map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`))
      .join('')
      .slice(1),
};

/** Checks the options of the API, which may hold a scene's keys. */
export function readSceneRequest(options: RecordOptions & SceneOptions, otherKeys: string[] = []): Request {
  const request = readRequest(options, [...Object.keys(SCENE_SCHEMAS), ...otherKeys]);
  const mistakes: Mistake[] = [];
  const scene = readSceneSettings(options, mistakes);
  if (mistakes.length > 0)
    throw new UsageError(
      mistakes.map(({ path, message }) => `${FROM_CODE.placeOf(path)}: ${message}`).join('\n'),
    );
  return withScene(request, scene, FROM_CODE);
}

export function withScene(request: Request, scene: SceneSettings, source: Source): Request {
  const { server, frame, setup, steps } = scene;
  const served: Request = !server
    ? request
    : {
        ...request,
        startServer: async (job) =>
          startServer(server, await serverUrl(server.url, request), source.folder, job),
      };
  if (setup.length + steps.length === 0 && !frame) return served;
  if (frame && frame.background.alpha < 1 && !request.settings.alpha)
    throw new UsageError('A see-through background for the frame needs alpha: true.');

  const looks = looksOf(scene, request.settings);
  const settings = { ...request.settings, scale: captureScale(scene, request.settings) };
  const { placeOf, failurePicture } = source;
  const production: Production = { scene, settings, looks, placeOf, failurePicture, screenshots: new Map() };
  const script: Script = {
    fingerprint: fingerprintOf(scene),
    hasSteps: steps.length > 0,
    direct: (stage, context) => new SceneDirector(production, stage, context),
    async commit() {
      for (const [path, png] of production.screenshots) await writeWhole(path, png);
      return [...production.screenshots].map(([path, png]) => ({ path, bytes: png.length }));
    },
  };
  return { ...served, settings, script };
}

async function serverUrl(given: string | undefined, { input }: Request): Promise<URL> {
  if (given) return new URL(given);
  const { url, local } = await resolveInput(input, undefined);
  if (local) throw new UsageError('server needs a url to wait for, since the input is a file.');
  return url;
}

function looksOf(
  { setup, steps, cursor, frame }: SceneSettings,
  { scale, outputWidth }: Settings,
): Looks | undefined {
  const hasCursor =
    cursor && steps.some(({ name, kind, given }) => kind.points && (name !== 'type' || given.into));
  const isDrawnOn = [...setup, ...steps].some(({ name }) => ['caption', 'highlight', 'zoom'].includes(name));
  return hasCursor || isDrawnOn || frame ? { hasCursor, frame, scale, outputWidth } : undefined;
}

/** Zoomed text stays sharp because the whole scene is captured finely enough for its closest zoom. */
function captureScale(
  { setup, steps }: SceneSettings,
  { scale, outputWidth, width = 1920, height = 1080 }: Settings,
): number {
  const zooms = [...setup, ...steps].filter(({ name }) => name === 'zoom');
  const closest = Math.max(
    1,
    ...zooms.map(({ given }) =>
      Number(typeof given.to === 'number' ? given.to : (given.scale ?? USUAL_ZOOM)),
    ),
  );
  if (closest === 1) return scale;
  const needed = Math.ceil((outputWidth ? outputWidth / width : scale) * closest - 1e-6);
  return Math.max(scale, Math.min(needed, Math.floor(LONGEST_SIDE / Math.max(width, height))));
}

/** Set-up is left out, and so is typed text, because either may hold a password that a hash would let be guessed. */
function fingerprintOf({ steps, cursor, typingSpeed, frame }: SceneSettings): string {
  const visible = steps
    .filter(({ name }) => name !== 'screenshot')
    .map(({ name, given }) => [name, name === 'type' ? { ...given, text: undefined } : given]);
  return createHash('sha256')
    .update(JSON.stringify([visible, cursor, typingSpeed, frame]))
    .digest('hex')
    .slice(0, 16);
}
