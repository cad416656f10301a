import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { resolveInput } from '../clocked-page/index.js';
import type { Settings } from '../options/schema.js';
import type { FrameLoop } from '../record/frame-loop.js';
import { readRequest, type RecordOptions, type Request } from '../record/request.js';
import { UsageError } from '../system/errors.js';
import type { Mistake } from './fields.js';
import type { Looks } from './looks/compositor.js';
import { ScenePlayer, type Source } from './player.js';
import { startServer } from './server.js';
import { readSceneSettings, SCENE_SCHEMAS, type SceneSettings } from './settings.js';
import { USUAL_ZOOM } from './steps/looks.js';
import type { SceneOptions } from './types.js';

export const FROM_CODE: Source = {
  folder: '.',
  placeOf: (path) =>
    path
      .map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`))
      .join('')
      .slice(1),
};

/** Checks the options of the API, which may hold a scene's keys. */
export function readSceneRequest(options: RecordOptions & SceneOptions, otherKeys: string[] = []): Request {
  const mistakes: Mistake[] = [];
  const scene = readSceneSettings(options ?? {}, mistakes);
  if (mistakes.length > 0)
    throw new UsageError(
      mistakes.map(({ path, message }) => `${FROM_CODE.placeOf(path)}: ${message}`).join('\n'),
    );
  return sceneRequest(options, otherKeys, scene, FROM_CODE);
}

export function sceneRequest(
  options: RecordOptions,
  otherKeys: string[],
  scene: SceneSettings,
  source: Source,
): Request {
  const { server, frame, setup, steps } = scene;
  const usesFinger = [...setup, ...steps].some(({ name }) => name === 'tap' || name === 'swipe');
  const request = readRequest(
    usesFinger ? { ...options, touch: options.touch ?? true } : options,
    [...Object.keys(SCENE_SCHEMAS), ...otherKeys],
    closestZoom(scene),
  );
  const { settings } = request;
  if (server)
    request.startServer = async (job) =>
      startServer(server, await serverUrl(server.url, request), source.folder, job);
  if (setup.length + steps.length === 0 && !frame) return request;
  if (frame && frame.background.alpha < 1 && !settings.alpha)
    throw new UsageError('A see-through background for the frame needs alpha: true.');

  const playScene = async (loop: FrameLoop): Promise<void> => {
    const player = await ScenePlayer.setUp(loop, scene, settings, looksOf(scene, settings), source);
    await player.start(steps.length > 0);
    await player.performAll(steps);
  };
  return { ...request, playScene, hasSteps: steps.length > 0, sceneFingerprint: fingerprintOf(scene) };
}

async function serverUrl(given: string | undefined, { input }: Request): Promise<URL> {
  if (given) return new URL(given);
  const { url, local } = await resolveInput(input, undefined);
  if (local) throw new UsageError('server needs a url to wait for, since the input is a file.');
  return url;
}

function looksOf(
  { setup, steps, cursor, frame }: SceneSettings,
  { scale, outputWidth, device, alpha }: Settings,
): Looks | undefined {
  const hasCursor =
    cursor && steps.some(({ name, kind, given }) => kind.points && (name !== 'type' || given.into));
  const isDrawnOn = [...setup, ...steps].some(({ name }) => ['caption', 'highlight', 'zoom'].includes(name));
  return hasCursor || isDrawnOn || frame
    ? { cursor: hasCursor, frame, scale, outputWidth, device, alpha }
    : undefined;
}

function closestZoom({ setup, steps }: SceneSettings): number {
  const zooms = [...setup, ...steps].filter(({ name }) => name === 'zoom');
  return Math.max(
    1,
    ...zooms.map(({ given }) =>
      Number(typeof given.to === 'number' ? given.to : (given.scale ?? USUAL_ZOOM)),
    ),
  );
}

/** Set-up is left out, and so is typed text, because either may hold a password that a hash would let be guessed. */
function fingerprintOf({ steps, cursor, typingSpeed, frame }: SceneSettings): string {
  const visible = steps
    .filter(({ name }) => name !== 'screenshot')
    .map(({ name, given }) => [
      name,
      {
        ...given,
        ...(name === 'type' && { text: undefined }),
        files: (given.files as string[] | undefined)?.map((file) => basename(file)),
      },
    ]);
  return createHash('sha256')
    .update(JSON.stringify([visible, cursor, typingSpeed, frame]))
    .digest('hex')
    .slice(0, 16);
}
