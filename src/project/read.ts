import { dirname, join, resolve } from 'node:path';
import { isJourneyFile } from '../journeys/file-kinds.js';
import type { Mistake } from '../options/fields.js';
import type { Request } from '../play/request.js';
import { fillIn } from '../scene/file/environment.js';
import { loadLayers } from '../scene/file/load.js';
import { SceneFile, type FileListeners } from '../scene/file/scene-file.js';
import { UsageError } from '../system/errors.js';
import { layerOf, readProjectFile, type ProjectFile } from './file.js';
import { loadJourneyBetween } from './journey.js';
import { asName, type Choice, type EmbedSettings, type Variants } from './keys.js';
import { withLabels, type Labels } from './placeholders.js';
import { listScenes, type ListedScene } from './scenes.js';
import { stringsFor } from './strings.js';

/** One scene in one variant. It has either a request or an error. */
export type Clip = {
  /** As in `save.dark.de`. It is safe as a file's name, and no other clip of the project has it. */
  name: string;
  /** The scene's name, as in `save`. */
  scene: string;
  /** The scene's file, or the project's if the scene is written there. */
  file: string;
  /** The label of each option that varies, as in `{ colorScheme: 'dark', locale: 'de' }`. */
  variant: Record<string, string>;
} & ({ request: Request; error?: never } | { request?: never; error: UsageError });

export interface Project {
  file: string;
  folder: string;
  clips: Clip[];
  embeds: EmbedSettings | false;
}

type Listeners = Pick<FileListeners, 'onVariable'>;

/**
 * Reads a project into its clips. `given` is its file or folder, and `overrides` are options that win over all files.
 * A mistake in the project file throws, and one in a scene is the error of that scene's clips.
 */
export async function readProject(
  given: string | undefined,
  overrides: object = {},
  listeners: Listeners = {},
): Promise<Project> {
  const project = await readProjectFile(given);
  const read: Array<{ scene: ListedScene; clips: Clip[] }> = [];
  const included = new Set<string>();
  for (const scene of await listScenes(project)) {
    const onFile = (path: string): unknown => path !== scene.file && included.add(resolve(path));
    const clips: Clip[] = [];
    for (const choices of combinations(scene.variants ?? project.variants))
      clips.push(await readClip(project, scene, choices, overrides, { ...listeners, onFile }));
    read.push({ scene, clips });
  }
  const whole: typeof read = [];
  for (const each of read) if (!(await isOnlyPart(each.scene, included))) whole.push(each);
  refuseSameNames(project, whole);
  const file = project.yaml.name;
  return { file, folder: dirname(file), clips: whole.flatMap(({ clips }) => clips), embeds: project.embeds };
}

/** What `{name}` and the like stand for. An option that does not vary for this scene has its one value. */
export function labelsOf({ scene, variant }: Pick<Clip, 'scene' | 'variant'>, { settings }: Request): Labels {
  const { colorScheme, locale, device, browser } = settings;
  const fixed = Object.entries({ colorScheme, locale, device, browser });
  return new Map([
    ['name', scene],
    ...fixed.flatMap(([key, value]): Array<[string, string]> => (value ? [[key, asName(value)]] : [])),
    ...Object.entries(variant),
  ]);
}

function combinations([first, ...rest]: Variants): Choice[][] {
  return first ? first.flatMap((choice) => combinations(rest).map((others) => [choice, ...others])) : [[]];
}

async function readClip(
  project: ProjectFile,
  scene: ListedScene,
  choices: Choice[],
  overrides: object,
  listeners: FileListeners,
): Promise<Clip> {
  const clip = {
    name: [scene.name, ...choices.map(({ label }) => label)].join('.'),
    scene: scene.name,
    file: scene.file ?? project.yaml.name,
    variant: Object.fromEntries(choices.map(({ key, label }) => [key, label])),
  };
  try {
    const read = await requestFor(project, scene, choices, clip.name, overrides, listeners);
    const request = withLabels(read, labelsOf(clip, read));
    const failurePicture = join(dirname(request.outputs[0] ?? clip.file), `${clip.name}.failed.png`);
    const notices = [...new Set([...project.yaml.notices, ...request.notices])];
    return { ...clip, request: { ...request, failurePicture, notices } };
  } catch (error) {
    if (error instanceof UsageError) return { ...clip, error };
    throw error;
  }
}

async function requestFor(
  project: ProjectFile,
  { file, keys, at }: ListedScene,
  choices: Choice[],
  name: string,
  overrides: object,
  given: FileListeners,
): Promise<Request> {
  const { yaml, defaults, output } = project;
  const isJourney = file !== undefined && (await isJourneyFile(file));
  const own = file === undefined || isJourney ? undefined : await SceneFile.read(file, given);
  const locale = [
    overrides,
    ...choices.map(({ key, value }) => ({ [key]: value })),
    keys,
    own?.written,
    defaults,
  ]
    .map((written) => (written as { locale?: unknown } | undefined)?.locale)
    .find((each) => each !== undefined);
  const values = choices.map(({ key, value }): [string, string] => [key, String(value)]);
  // The locale picks the strings, so only the environment can fill it in.
  const strings = stringsFor(
    project.strings,
    fillIn(locale, [], [], () => {}),
    values,
  );
  const listeners = { ...given, strings };

  const listed = layerOf(project, keys, at, listeners);
  const below = [
    layerOf(project, { output: `recordings/${name}.mp4` }, [], listeners),
    layerOf(project, defaults, ['defaults'], listeners),
  ];
  const above = [
    layerOf(project, output === undefined ? {} : { output }, [], listeners),
    listed,
    ...choices.map((each) => new SceneFile(yaml, { [each.key]: each.value }, listeners, () => each.at)),
  ];
  if (isJourney) return loadJourneyBetween(file, below, above, overrides, listeners);
  const middle = own ? [new SceneFile(own.yaml, own.written, listeners)] : [];
  return loadLayers(middle[0] ?? listed, [...below, ...middle, ...above], overrides, listeners);
}

/** A file such as `login.yaml`, which a pattern finds beside the scenes that include it. */
async function isOnlyPart({ file, isMatched }: ListedScene, included: Set<string>): Promise<boolean> {
  if (!isMatched || !included.has(resolve(file!))) return false;
  return SceneFile.read(file!, {}).then(
    ({ written }) => !('input' in written),
    () => false,
  );
}

function refuseSameNames({ yaml }: ProjectFile, read: Array<{ scene: ListedScene; clips: Clip[] }>): void {
  const files = new Map<string, string>();
  const mistakes: Mistake[] = [];
  for (const { scene, clips } of read) {
    const twin = clips.find(({ name }) => files.has(name.toLowerCase()));
    if (twin)
      mistakes.push({
        path: scene.at,
        message: `${files.get(twin.name.toLowerCase())} and ${twin.file} both make a clip "${twin.name}". Name one yourself, as in { file: …, name: other }.`,
      });
    for (const { name, file } of clips) files.set(name.toLowerCase(), file);
  }
  if (mistakes.length > 0) throw yaml.report(mistakes);
}
