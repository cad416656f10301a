import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { resolveInput } from '../clocked-page/index.js';
import type { Settings } from '../options/schema.js';
import type { FrameLoop } from '../record/frame-loop.js';
import { readRequest, type RecordOptions, type Request } from '../record/request.js';
import { UsageError } from '../system/errors.js';
import { placeInCode, type Mistake } from './fields.js';
import { AUTO_ZOOM } from './looks/auto-zoom.js';
import { isSeeThrough } from './looks/frame-style.js';
import type { Looks } from './looks/looks.js';
import { withThemeFiles } from './looks/theme.js';
import { ScenePlayer, type Source } from './player.js';
import { startServer } from './server.js';
import { loadTheme, readSceneSettings, SCENE_SCHEMAS, type SceneSettings } from './settings.js';
import { USUAL_ZOOM } from './steps/looks.js';
import type { SceneOptions } from './types.js';

export const FROM_CODE: Source = { folder: '.' };

/** Checks the options of the API, which may hold a scene's keys. */
export async function readSceneRequest(
  options: RecordOptions & SceneOptions,
  otherKeys: string[] = [],
): Promise<Request> {
  return sceneRequest(options, otherKeys, await readSceneOptions(options), FROM_CODE);
}

export async function readSceneOptions(options: SceneOptions): Promise<SceneSettings> {
  const mistakes: Mistake[] = [];
  const scene = readSceneSettings(options ?? {}, mistakes);
  await loadTheme(scene, mistakes);
  if (mistakes.length > 0)
    throw new UsageError(mistakes.map(({ path, message }) => `${placeInCode(path)}: ${message}`).join('\n'));
  if (scene.include.length === 0) return scene;
  const { Includes } = await import('./file/includes.js');
  return new Includes({}).addTo(scene);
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
  if (frame && isSeeThrough(frame) && !settings.alpha)
    throw new UsageError('A see-through background for the frame needs alpha: true.');

  const hasCursor =
    scene.cursor && steps.some(({ name, kind, given }) => kind.points && (name !== 'type' || given.into));
  const hasLookStep = [...setup, ...steps].some(({ name }) =>
    ['caption', 'highlight', 'zoom'].includes(name),
  );
  const isDrawnOn = hasCursor || hasLookStep || frame || scene.keys || scene.zoomsByItself;
  const playScene = async (loop: FrameLoop, isCompared: boolean): Promise<void> => {
    const looks = isDrawnOn ? looksOf(scene, settings, hasCursor, isCompared) : undefined;
    const player = await ScenePlayer.setUp(loop, scene, settings, looks, source);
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

export function looksOf(
  { frame, theme = {}, themeFiles: files = {} }: SceneSettings,
  { scale, outputWidth, device, alpha }: Settings,
  cursor: Looks['cursor'],
  isCompared: boolean,
): Looks {
  // Stored baselines have the system's font, an arrow for every cursor, and captions and zooms that stay put.
  const [defaultFont, followsPointer] = [isCompared ? 'system' : 'shipped', !isCompared] as const;
  return { cursor, frame, theme, files, scale, outputWidth, device, alpha, defaultFont, followsPointer };
}

function closestZoom({ setup, steps, zoomsByItself }: SceneSettings): number {
  const zooms = [...setup, ...steps].filter(({ name }) => name === 'zoom');
  return Math.max(
    zoomsByItself ? AUTO_ZOOM : 1,
    ...zooms.map(({ given }) =>
      Number(typeof given.to === 'number' ? given.to : (given.scale ?? USUAL_ZOOM)),
    ),
  );
}

/** Set-up is left out, and so is typed text, because either may hold a password that a hash would let be guessed. */
function fingerprintOf({
  steps,
  cursor,
  typingSpeed,
  frame,
  keys,
  zoomsByItself,
  theme,
}: SceneSettings): string {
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
  // Absent unless one is set, so that a scene without them keeps the digest in its stored baseline.
  const looks =
    keys || zoomsByItself || theme
      ? [[keys, zoomsByItself, theme && withThemeFiles(theme, (file) => basename(file))]]
      : [];
  return createHash('sha256')
    .update(JSON.stringify([visible, cursor, typingSpeed, frame, ...looks]))
    .digest('hex')
    .slice(0, 16);
}
