import { readFields } from '../../options/fields.js';
import { checkThemeFiles, readSceneKeys, SCENE, type Scene } from '../keys.js';
import { withPathsFrom } from './paths.js';
import { SCENE_KEYS, type SceneFile } from './scene-file.js';

/** A scene file, and what a project puts below and above it. A key of a later layer replaces that of an earlier one, whole. */
export type Layers = SceneFile[];

/** These keys replace others too, which say the same in another form. */
const ALSO_REPLACED_BY: Record<string, string[]> = {
  width: ['size', 'device'],
  height: ['size', 'device'],
  size: ['device'],
};

export interface ReadLayers {
  /** All keys as they are written, with `${NAME}` filled in. */
  data: Record<string, unknown>;
  /** All keys but the scene's own, with their paths relative to the working folder. */
  options: Record<string, unknown>;
  scene: Scene;
  /** A command may build the input and the files to upload, so they need not exist yet. */
  hasServer: boolean;
}

/** The layer whose value of `key` counts. */
export function ownerOf(key: string, layers: Layers): SceneFile | undefined {
  const rivals = [key, ...(Object.hasOwn(ALSO_REPLACED_BY, key) ? ALSO_REPLACED_BY[key]! : [])];
  const last = layers.findLast(({ written }) => rivals.some((each) => Object.hasOwn(written, each)));
  return last && Object.hasOwn(last.written, key) ? last : undefined;
}

/** Reads each key from its owner, which keeps the mistakes and whose folder its paths start from. */
export async function readLayers(layers: Layers, overrides: object): Promise<ReadLayers> {
  const hasServer = ['server', 'before'].some((key) => ownerOf(key, layers));
  const read: ReadLayers = { data: {}, options: {}, scene: readSceneKeys({}, []), hasServer };
  for (const layer of layers) {
    const data = layer.filledIn(Object.keys(layer.written).filter((key) => ownerOf(key, layers) === layer));
    const options = withPathsFrom(
      layer.folder,
      Object.fromEntries(Object.entries(data).filter(([key]) => !Object.hasOwn(SCENE, key))),
    );
    readFields('A scene', SCENE_KEYS, options, [], layer.mistakes);
    const given = { ...data, ...overrides };
    const scene = await layer.sceneOf(given, hasServer);
    await checkThemeFiles(scene.theme, layer.mistakes);
    read.data = { ...read.data, ...data };
    read.options = { ...read.options, ...options };
    read.scene = {
      ...read.scene,
      ...Object.fromEntries(Object.entries(scene).filter(([key]) => Object.hasOwn(given, key))),
      secrets: [...read.scene.secrets, ...scene.secrets],
    };
  }
  return read;
}
