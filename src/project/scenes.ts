import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import type { Mistake } from '../options/fields.js';
import { pathFrom } from '../scene/file/paths.js';
import { messageOf } from '../system/errors.js';
import { expandPatterns } from '../system/patterns.js';
import type { ProjectFile } from './file.js';
import { asName, type Listing } from './keys.js';

/** One scene of a project. Its `file` is relative to the working folder. */
export interface ListedScene extends Listing {
  name: string;
  /** A pattern found it, so it may be only a part of other scenes. */
  isMatched: boolean;
}

/** Expands the patterns. An item that names a file takes the place of a pattern's match. */
export async function listScenes({ yaml, scenes }: ProjectFile): Promise<ListedScene[]> {
  const folder = dirname(yaml.name);
  const mistakes: Mistake[] = [];
  let all: ListedScene[] = [];
  for (const listing of scenes) {
    const isLeftOut = listing.file?.startsWith('!');
    const found = await scenesOf({ ...listing, file: listing.file?.replace(/^!/, '') }, folder).catch(
      (error: unknown) => (mistakes.push({ path: listing.at, message: messageOf(error) }), []),
    );
    all = isLeftOut
      ? all.filter((scene) => !found.some((each) => isSameFile(each, scene)))
      : [...all, ...found];
  }
  const isReplaced = (scene: ListedScene, index: number): boolean =>
    scene.isMatched &&
    (isSameFile(scene, { file: yaml.name }) ||
      all.some((other, at) => (!other.isMatched || at < index) && isSameFile(other, scene)));
  const listed = all.filter((scene, index) => !isReplaced(scene, index));
  if (listed.length + mistakes.length === 0)
    mistakes.push({ path: ['scenes'], message: 'No scene is left. Check the patterns.' });
  if (mistakes.length > 0) throw yaml.report(mistakes);
  return listed;
}

async function scenesOf(listing: Listing, folder: string): Promise<ListedScene[]> {
  if (listing.file === undefined) return [{ ...listing, name: listing.name!, isMatched: false }];
  const pattern = listing.file.replaceAll('\\', '/');
  const { base, isGlob } = picomatch.scan(pattern);
  if (!isGlob || existsSync(pathFrom(folder, pattern))) {
    const name = listing.name ?? nameOf(parse(pattern).base);
    return [{ ...listing, file: pathFrom(folder, pattern), name, isMatched: false }];
  }
  return (await expandPatterns([pattern], folder)).map((found) => ({
    ...listing,
    file: isAbsolute(found) ? found : join(folder, found),
    // With `demos/*/scene.yaml`, it is the folders that tell scenes apart.
    name: listing.name ?? nameOf(found === pattern ? parse(found).base : relative(base, found)),
    isMatched: true,
  }));
}

function nameOf(path: string): string {
  return asName(path.replace(/\.\w+$/, '')) || 'scene';
}

function isSameFile(one: { file?: string }, other: { file?: string }): boolean {
  return one.file !== undefined && other.file !== undefined && resolve(one.file) === resolve(other.file);
}
