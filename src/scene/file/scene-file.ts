import { dirname } from 'node:path';
import { OPTIONS } from '../../options/schema.js';
import { text, type Option } from '../../options/value.js';
import { isMapping, mistakeAt, type Fields, type Mistake, type Path } from '../../options/fields.js';
import { withThemeFiles } from '../../options/theme.js';
import { readSceneKeys, SCENE, type Scene } from '../keys.js';
import { outputList } from '../outputs.js';
import { labelOf } from '../read-steps.js';
import { problemWithCard } from '../../play/steps/card.js';
import { problemWithUpload } from '../../play/steps/upload.js';
import { Secrets, type Variable } from '../../system/secrets.js';
import { fillIn, type Strings } from './environment.js';
import { inputFrom, pathFrom } from './paths.js';
import { YamlFile } from './yaml-file.js';

export const ANYTHING = { schema: {}, parse: (given: unknown) => given };

export const SCENE_KEYS: Fields = {
  input: text,
  output: outputList,
  $schema: ANYTHING,
  ...Object.fromEntries(Object.entries<Option<unknown>>(OPTIONS).map(([name, { value }]) => [name, value])),
  ...Object.fromEntries(Object.keys(SCENE).map((name) => [name, ANYTHING])),
};

export interface FileListeners {
  /** Hears each value that `${NAME}` fills in. */
  onVariable?: (variable: Variable) => void;
  /** Hears of each file that the scene is made of, before it is read. */
  onFile?: (path: string) => void;
  /** They are filled in before the environment is asked. */
  strings?: Strings;
}

/** One scene file, or the keys that a project file gives to a scene. Its mistakes are collected, so that they can be reported together. */
export class SceneFile {
  readonly mistakes: Mistake[] = [];
  readonly folder: string;
  private readonly unset: Mistake[] = [];
  private readonly uses: Array<Variable & { path: Path }> = [];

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

  constructor(
    readonly yaml: YamlFile,
    readonly written: Record<string, unknown>,
    private readonly listeners: FileListeners,
    /** Where in the file a part of `written` is. */
    private readonly locate = (path: Path): Path => path,
  ) {
    this.folder = dirname(yaml.name);
  }

  placeOf(path: Path): string {
    return this.yaml.placeOf(this.locate(path));
  }

  /** The values of these keys, with `${NAME}` filled in. */
  filledIn(keys: string[]): Record<string, unknown> {
    const named = new Set(keys);
    const wanted = Object.fromEntries(Object.entries(this.written).filter(([key]) => named.has(key)));
    const onVariable = (variable: Variable, path: Path): void => {
      this.uses.push({ ...variable, path });
      this.listeners.onVariable?.(variable);
    };
    return fillIn(wanted, [], this.unset, onVariable, this.listeners.strings) as Record<string, unknown>;
  }

  /** Reads the scene's own keys, with their paths made relative to the working folder. */
  async sceneOf(data: Record<string, unknown>, mayLackFiles: boolean): Promise<Scene> {
    const scene = readSceneKeys(data, this.mistakes);
    const near = (path: string): string => pathFrom(this.folder, path);
    const used = (path: string): string => (this.listeners.onFile?.(near(path)), near(path));
    const secrets = this.uses.filter(({ isSecret }) => isSecret);
    const stepsWithSecrets = new Set(secrets.map(({ path }) => String(path.slice(0, 2))));
    for (const step of [...scene.setup, ...scene.steps]) {
      const { name, given, path } = step;
      step.place = this.placeOf(path);
      step.hasSecret = stepsWithSecrets.has(String(path));
      if (step.hasSecret)
        step.label = labelOf(
          name,
          (this.written[path[0]!] as Array<Record<string, unknown>>)[path[1] as number]![name],
        );
      if (name === 'screenshot' && given.file) given.file = near(given.file as string);
      if (name === 'card' && given.page) {
        given.page = inputFrom(this.folder, given.page as string);
        const message = mayLackFiles ? undefined : await problemWithCard(given);
        if (message) this.mistakes.push({ path: [...path, 'card', 'page'], message });
      }
      if (name === 'say' && given.file) given.file = used(given.file as string);
      if (name !== 'upload' || !given.files) continue;
      given.files = (given.files as string[]).map(used);
      const message = mayLackFiles ? undefined : await problemWithUpload(given.files as string[]);
      if (message) this.mistakes.push({ path: [...path, 'upload', 'files'], message });
    }
    return {
      ...scene,
      include: scene.include.map(near),
      theme: scene.theme && withThemeFiles(scene.theme, used),
      secrets: [...new Set(secrets.map(({ value }) => value))],
    };
  }

  throwMistakes(): void {
    const all = this.placedMistakes();
    if (all.length > 0) throw this.yaml.report(all);
  }

  /** The mistakes by their places in the file. A value whose `${NAME}` is not set is reported for that alone. */
  placedMistakes(): Mistake[] {
    const unset = new Set(this.unset.map(({ path }) => String(path)));
    return [...this.unset, ...this.mistakes.filter(({ path }) => !unset.has(String(path)))].map((mistake) =>
      mistakeAt(this.locate(mistake.path), mistake.inKey ?? false, () => this.wordingOf(mistake)),
    );
  }

  /** Hides only the secrets that are used at the mistake's place, because others may match its own words. */
  private wordingOf({ path, message }: Mistake): string {
    const secret = new Set(this.uses.filter(({ isSecret }) => isSecret).map(({ name }) => name));
    const isHere = (other: Path): boolean =>
      path.length > 0 && path.every((key, depth) => depth >= other.length || other[depth] === key);
    const here = this.uses.filter((use) => secret.has(use.name) && isHere(use.path));
    return new Secrets(here.map((use) => ({ ...use, isSecret: true }))).hide(message);
  }
}
