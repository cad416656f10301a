import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isMapping, readFields, type Mistake, type Path } from '../options/fields.js';
import { readLayers } from '../scene/file/layers.js';
import { SceneFile, type FileListeners } from '../scene/file/scene-file.js';
import { YamlFile } from '../scene/file/yaml-file.js';
import { UsageError } from '../system/errors.js';
import { PROJECT_KEYS, type ProjectKeys } from './keys.js';
import { placeholderMistakes } from './placeholders.js';
import { anyStrings } from './strings.js';

const USUAL_NAMES = ['pagereel.yaml', 'pagereel.yml'];

export interface ProjectFile extends ProjectKeys {
  yaml: YamlFile;
}

/** Reads and checks a project file, but not its scenes. `given` is the file or its folder. */
export async function readProjectFile(given = '.'): Promise<ProjectFile> {
  const yaml = await YamlFile.read(await find(given));
  const data = yaml.data();
  if (!isMapping(data))
    throw yaml.report([
      { path: [], message: 'A project must be a mapping that starts like "scenes: [demos/*.yaml]".' },
    ]);
  const mistakes: Mistake[] = [];
  if (!('scenes' in data))
    mistakes.push({ path: [], message: 'A project needs scenes, as in "scenes: [demos/*.yaml]".' });
  const project: ProjectFile = {
    yaml,
    ...{ scenes: [], defaults: {}, variants: [], strings: new Map(), embeds: {} },
    ...readFields('A project', PROJECT_KEYS, data, [], mistakes),
  };
  mistakes.push(...(await sharedMistakes(project)), ...placeholderMistakes(project));
  if (mistakes.length > 0) throw yaml.report(mistakes);
  return project;
}

/** Scene keys that stand at `at` in the project file. */
export function layerOf(
  { yaml }: ProjectFile,
  written: Record<string, unknown>,
  at: Path,
  listeners: FileListeners,
): SceneFile {
  return new SceneFile(yaml, written, listeners, (path) => [...at, ...path]);
}

/** What all scenes share is checked once, and not for each clip. */
async function sharedMistakes(project: ProjectFile): Promise<Mistake[]> {
  const { defaults, output } = project;
  const layers = [
    layerOf(project, defaults, ['defaults'], { strings: anyStrings(project) }),
    layerOf(project, output === undefined ? {} : { output }, [], { strings: anyStrings(project) }),
  ];
  for (const layer of layers) await readLayers([layer], {});
  // What a string stands for differs between clips, so such a value is checked with each.
  const hasString = (written: unknown): boolean =>
    [...anyStrings(project).texts.keys()].some((name) => JSON.stringify(written)?.includes(`\${${name}}`));
  return layers
    .flatMap((layer) => layer.placedMistakes())
    .filter(({ path, inKey }) => inKey || !hasString(path[0] === 'output' ? output : defaults[path[1]!]));
}

async function find(given: string): Promise<string> {
  if (!(await stat(given).catch(() => undefined))?.isDirectory()) return given;
  for (const name of USUAL_NAMES)
    if (await stat(join(given, name)).catch(() => undefined)) return join(given, name);
  throw new UsageError(
    `There is no ${join(given, USUAL_NAMES[0]!)}. Write one that starts like "scenes: [demos/*.yaml]", or name another with --project.`,
  );
}
