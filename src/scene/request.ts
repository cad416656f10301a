import type { ENCODING } from '../options/encoding.js';
import { listMistakes, placeInCode, readValue, type Mistake } from '../options/fields.js';
import { isSeeThrough } from '../options/frame-style.js';
import { parseSettings, type OPTIONS } from '../options/schema.js';
import type { OptionsOf } from '../options/value.js';
import type { Callbacks } from '../play/caller.js';
import { AUTO_ZOOM, LEAST_CAMERA_ZOOM } from '../play/cues/auto-zoom.js';
import type { Request } from '../play/request.js';
import { problemWithCard } from '../play/steps/card.js';
import { USUAL_ZOOM } from '../play/steps/looks.js';
import { UsageError } from '../system/errors.js';
import { checkThemeFiles, readSceneKeys, SCENE, type Scene } from './keys.js';
import { outputList, type GivenOutput } from './outputs.js';
import { flagStep } from './read-steps.js';

export interface RecordOptions extends OptionsOf<typeof OPTIONS>, OptionsOf<typeof SCENE>, Callbacks {
  /** A URL, an HTML file, a folder with an `index.html`, or an SVG. */
  input: string | URL;
  /** One or more files; the extension picks the format. By default `recordings/<name>.mp4`. */
  output?: GivenOutput | GivenOutput[];
}

export type FramesOptions = Omit<RecordOptions, 'output' | keyof typeof ENCODING>;

const OWN_KEYS = ['input', 'output', 'signal', 'onProgress', 'onWarning', 'onLog', ...Object.keys(SCENE)];

/** Checks the options of the API or of a command. `otherKeys` are the caller's own. */
export async function readRequest(options: RecordOptions, otherKeys: string[] = []): Promise<Request> {
  const mistakes: Mistake[] = [];
  let scene = readSceneKeys(options ?? {}, mistakes);
  await checkThemeFiles(scene.theme, mistakes);
  for (const { name, given, path } of (scene.server ?? scene.before) ? [] : scene.steps) {
    const message = name === 'card' ? await problemWithCard(given) : undefined;
    if (message) mistakes.push({ path: [...path, name, 'page'], message });
  }
  if (mistakes.length > 0)
    throw new UsageError(listMistakes(mistakes, ({ path, message }) => `${placeInCode(path)}: ${message}`));
  if (scene.include.length > 0)
    scene = await new (await import('./file/includes.js')).Includes({}).addTo(scene);
  return requestOf(options, otherKeys, scene, () => '.');
}

/** Joins a scene's own keys with the other options, which it checks. `folderOf` says where the command of a key runs. */
export function requestOf(
  options: RecordOptions,
  otherKeys: string[],
  scene: Scene,
  folderOf: (key: string) => string,
): Request {
  const { input, output, touch } = options ?? {};
  const typed = input instanceof URL ? input.href : input;
  if (typeof typed !== 'string' || typed.trim() === '')
    throw new UsageError('Give an input: a URL, an HTML file, a folder or an SVG.');
  const { setup, steps, secrets, server, before, frame, theme } = scene;
  const { cursor = true, keys = false, zoom: zoomsByItself = false, typingSpeed = 12 } = scene;
  const usesFinger = [...setup, ...steps].some(({ name }) => name === 'tap' || name === 'swipe');
  const given = usesFinger ? { ...options, touch: touch ?? true } : options;
  const settings = parseSettings(given, [...OWN_KEYS, ...otherKeys], closestZoom(scene, AUTO_ZOOM));
  for (const [owner, style] of Object.entries({ 'the frame': frame, 'a card': theme?.card }))
    if (style?.background && isSeeThrough(style.background) && !settings.alpha)
      throw new UsageError(`A see-through background for ${owner} needs alpha: true.`);
  if (scene.crop && (settings.selector || settings.fullPage))
    throw new UsageError(
      `crop and ${settings.fullPage ? '--full-page' : '--selector'} each choose what is shown. Leave one out.`,
    );
  const mistakes: Mistake[] = [];
  const outputs = readValue('output', outputList, output ?? [], ['output'], mistakes)!;
  if (mistakes.length > 0) throw new UsageError(listMistakes(mistakes, ({ message }) => message));
  const ownCanvases = outputs.flatMap(({ file, canvas }) => (canvas ? { file, canvas } : []));
  const zoom = closestZoom(scene, LEAST_CAMERA_ZOOM);
  const shownSizes = [settings, ...ownCanvases].flatMap(({ canvas }) =>
    canvas ? { width: canvas.width * zoom, height: canvas.height * zoom } : [],
  );
  const flagSteps = Object.keys(options).flatMap((key) =>
    key === 'click' || key === 'waitFor' ? settings[key].map((selector) => flagStep(key, selector)) : [],
  );
  return {
    input: typed,
    outputs: outputs.map(({ file }) => file),
    settings: { ...settings, shownSizes },
    setup: [...setup, ...flagSteps],
    steps,
    typingSpeed,
    looks: {
      ...{ cursor, keys, zoomsByItself, frame, theme, defaultFont: 'shipped', followsPointer: true },
      ...{ canvas: settings.canvas, ownCanvases, isSeamless: settings.seamless },
    },
    server: server && { ...server, folder: folderOf('server') },
    before: before === undefined ? undefined : { command: before, folder: folderOf('before') },
    voice: scene.voice && { ...scene.voice, folder: folderOf('voice') },
    alt: scene.alt,
    secrets,
    crop: scene.crop,
    redact: scene.redact?.length ? scene.redact : undefined,
    notices: [],
  };
}

function closestZoom({ setup, steps, zoom }: Scene, automatic: number): number {
  const zooms = [...setup, ...steps].filter(({ name }) => name === 'zoom');
  return Math.max(
    zoom ? automatic : 1,
    ...zooms.map(({ given }) =>
      Number(typeof given.to === 'number' ? given.to : (given.scale ?? USUAL_ZOOM)),
    ),
  );
}
