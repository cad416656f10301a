import { realpath, stat } from 'node:fs/promises';
import { UsageError } from '../../system/errors.js';
import { placeInCode, readFields } from '../../options/fields.js';
import type { Scene } from '../keys.js';
import { ANYTHING, SCENE_KEYS, SceneFile, type FileListeners } from './scene-file.js';

const SHARED_KEYS = ['include', 'setup', 'steps', 'redact'];
/** An included file may be a whole scene too. Its other keys are checked only for their spelling. */
const ALLOWED_KEYS = Object.fromEntries(Object.keys(SCENE_KEYS).map((name) => [name, ANYTHING]));

/** Adds the steps of included files to a scene. A file that is reached twice counts once, so that nobody logs in twice. */
export class Includes {
  readonly notices: string[] = [];
  private readonly added = new Set<string>();

  constructor(private readonly listeners: FileListeners) {}

  /** `chain` holds the files that led to `scene`, and last its own. */
  async addTo(scene: Scene, chain: SceneFile[] = []): Promise<Scene> {
    const open = await Promise.all(chain.map(({ yaml }) => realpath(yaml.name)));
    const parts: Scene[] = [];
    for (const [index, name] of scene.include.entries()) {
      const place = chain.at(-1)?.placeOf(['include', index]) ?? placeInCode(['include', index]);
      this.listeners.onFile?.(name);
      if (!(await stat(name).catch(() => undefined))?.isFile())
        throw new UsageError(`${place}: There is no file "${name}" to include. Check the path.`);
      const real = await realpath(name);
      if (open.includes(real)) {
        const cycle = [...chain.slice(open.indexOf(real)).map(({ yaml }) => yaml.name), name];
        throw new UsageError(
          `${place}: The includes form a cycle: ${cycle.join(' includes ')}. Remove one of them.`,
        );
      }
      if (this.added.has(real)) continue;
      this.added.add(real);
      parts.push(await this.read(name, scene, chain));
    }
    parts.push(scene);
    return {
      ...scene,
      setup: parts.flatMap(({ setup }) => setup),
      steps: parts.flatMap(({ steps }) => steps),
      redact: parts.flatMap(({ redact = [] }) => redact),
      secrets: parts.flatMap(({ secrets }) => secrets),
    };
  }

  private async read(name: string, { server, before }: Scene, chain: SceneFile[]): Promise<Scene> {
    const file = await SceneFile.read(name, this.listeners);
    this.notices.push(...file.yaml.notices);
    readFields('A scene', ALLOWED_KEYS, file.written, [], file.mistakes);
    if (!SHARED_KEYS.some((key) => key in file.written))
      file.mistakes.push({
        path: [],
        message: 'This file has no setup, no steps and no redact, which are all that include takes from it.',
      });
    const scene = await file.sceneOf(file.filledIn(SHARED_KEYS), (server ?? before) !== undefined);
    file.throwMistakes();
    return this.addTo({ ...scene, server, before }, [...chain, file]);
  }
}
