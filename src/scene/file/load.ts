import { dirname, join, parse } from 'node:path';
import { resolveInput } from '../../clocked-page/index.js';
import type { Request } from '../../play/request.js';
import { messageOf } from '../../system/errors.js';
import { requestOf, type RecordOptions } from '../request.js';
import { Includes } from './includes.js';
import { ownerOf, readLayers, type Layers } from './layers.js';
import { SceneFile, type FileListeners } from './scene-file.js';

/** Reads and checks a scene file. `overrides` are options that win over the file's. */
export async function loadScene(name: string, overrides: object, listeners: FileListeners): Promise<Request> {
  const file = await SceneFile.read(name, listeners);
  return loadLayers(file, [file], overrides, listeners);
}

/** Makes the request of `file`, which is one of `layers`. */
export async function loadLayers(
  file: SceneFile,
  layers: Layers,
  overrides: object,
  listeners: FileListeners,
): Promise<Request> {
  const { options, scene: own, hasServer } = await readLayers(layers, overrides);
  const owner = (key: string): SceneFile => ownerOf(key, layers) ?? file;
  const { input } = options;
  if (!('input' in options))
    file.mistakes.push({
      path: [],
      message: 'A scene needs an input: a URL, an HTML file, a folder or an SVG.',
    });
  if (typeof input === 'string' && input.trim() && !hasServer) {
    await resolveInput(input, undefined).catch((error: unknown) => {
      for (const path of [input, join(input, 'index.html')]) listeners.onFile?.(path);
      owner('input').mistakes.push({ path: ['input'], message: messageOf(error) });
    });
  }
  for (const layer of [file, ...layers]) layer.throwMistakes();
  const includes = new Includes(listeners);
  const scene = await includes.addTo(own, [...new Set([file, owner('include')])]);

  const { name } = file.yaml;
  const stem = parse(name).name;
  // A size from a flag replaces the file's, in whichever form each is given.
  const sides = 'size' in overrides ? { width: undefined, height: undefined } : {};
  const merged = { output: join('recordings', `${stem}.mp4`), ...options, ...sides, ...overrides };
  const request = requestOf(merged as RecordOptions, ['$schema'], scene, (key) => owner(key).folder);
  return {
    ...request,
    file: name,
    failurePicture: join(dirname(request.outputs[0] ?? name), `${stem}.failed.png`),
    notices: [...file.yaml.notices, ...includes.notices],
  };
}
