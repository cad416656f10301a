import { dirname } from 'node:path';
import { OPTIONS } from '../../options/schema.js';
import { many, text, type Option } from '../../options/value.js';
import { isMapping, type Fields, type Mistake, type Path } from '../../options/fields.js';
import { withThemeFiles } from '../../options/theme.js';
import { readSceneKeys, SCENE, type Scene } from '../keys.js';
import { labelOf } from '../read-steps.js';
import { problemWithUpload } from '../../play/steps/upload.js';
import { fillIn } from './environment.js';
import { pathFrom } from './paths.js';
import { YamlFile } from './yaml-file.js';

export const ANYTHING = { schema: {}, parse: (given: unknown) => given };

export const SCENE_KEYS: Fields = {
  input: text,
  output: many(text),
  $schema: ANYTHING,
  ...Object.fromEntries(Object.entries<Option<unknown>>(OPTIONS).map(([name, { value }]) => [name, value])),
  ...Object.fromEntries(Object.keys(SCENE).map((name) => [name, ANYTHING])),
};

export interface FileListeners {
  /** Hears each value that `${NAME}` fills in, which must never be printed. */
  onSecret?: (name: string, value: string) => void;
  /** Hears of each file that the scene is made of, before it is read. */
  onFile?: (path: string) => void;
}

/** One scene file. Its mistakes are collected, so that they can be reported together. */
export class SceneFile {
  readonly mistakes: Mistake[] = [];
  readonly folder: string;
  private readonly unset: Mistake[] = [];
  private readonly secrets: Array<{ value: string; path: Path }> = [];

  static async read(name: string, listeners: FileListeners): Promise<SceneFile> {
    listeners.onFile?.(name);
    const yaml = await YamlFile.read(name);
    const data = yaml.data();
    if (!isMapping(data))
      throw yaml.report([
        { path: [], message: 'A scene must be a mapping that starts like "input: page.html".' },
      ]);
    return new SceneFile(yaml, data, listeners);
  }

  private constructor(
    readonly yaml: YamlFile,
    readonly written: Record<string, unknown>,
    private readonly listeners: FileListeners,
  ) {
    this.folder = dirname(yaml.name);
  }

  /** The values of these keys, with `${NAME}` filled in. */
  filledIn(keys: string[]): Record<string, unknown> {
    const named = new Set(keys);
    const wanted = Object.fromEntries(Object.entries(this.written).filter(([key]) => named.has(key)));
    return fillIn(wanted, [], this.unset, (name, value, path) => {
      this.secrets.push({ value, path });
      this.listeners.onSecret?.(name, value);
    }) as Record<string, unknown>;
  }

  /** Reads the scene's own keys, with their paths made relative to the working folder. */
  async sceneOf(data: Record<string, unknown>, mayLackFiles: boolean): Promise<Scene> {
    const scene = readSceneKeys(data, this.mistakes);
    const near = (path: string): string => pathFrom(this.folder, path);
    const used = (path: string): string => (this.listeners.onFile?.(near(path)), near(path));
    for (const step of [...scene.setup, ...scene.steps]) {
      const { name, given, path } = step;
      step.place = this.yaml.placeOf(path);
      step.hasSecret = this.secrets.some((secret) => path.every((key, depth) => secret.path[depth] === key));
      if (step.hasSecret)
        step.label = labelOf(
          name,
          (this.written[path[0]!] as Array<Record<string, unknown>>)[path[1] as number]![name],
        );
      if (name === 'screenshot' && given.file) given.file = near(given.file as string);
      if (name !== 'upload' || !given.files) continue;
      given.files = (given.files as string[]).map(used);
      const message = mayLackFiles ? undefined : await problemWithUpload(given.files as string[]);
      if (message) this.mistakes.push({ path: [...path, 'upload', 'files'], message });
    }
    return {
      ...scene,
      include: scene.include.map(near),
      theme: scene.theme && withThemeFiles(scene.theme, used),
      secrets: this.secrets.map(({ value }) => value),
    };
  }

  /** A value whose `${NAME}` is not set is reported for that alone. */
  throwMistakes(): void {
    const unset = new Set(this.unset.map(({ path }) => String(path)));
    const all = [...this.unset, ...this.mistakes.filter(({ path }) => !unset.has(String(path)))];
    if (all.length > 0) throw this.yaml.report(all);
  }
}
