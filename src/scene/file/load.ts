import { dirname, join, parse } from 'node:path';
import { resolveInput } from '../../clocked-page/index.js';
import type { Request } from '../../play/request.js';
import { messageOf } from '../../system/errors.js';
import { readFields } from '../../options/fields.js';
import { requestOf, type RecordOptions } from '../request.js';
import { checkThemeFiles, SCENE } from '../keys.js';
import { Includes } from './includes.js';
import { withPathsFrom } from './paths.js';
import { SCENE_KEYS, SceneFile, type FileListeners } from './scene-file.js';

/** Reads and checks a scene file. `overrides` are options that win over the file's. */
export async function loadScene(name: string, overrides: object, listeners: FileListeners): Promise<Request> {
  const file = await SceneFile.read(name, listeners);
  const { folder, mistakes } = file;
  const data = file.filledIn(Object.keys(file.written));
  const options = withPathsFrom(
    folder,
    Object.fromEntries(Object.entries(data).filter(([key]) => !Object.hasOwn(SCENE, key))),
  );
  const { input } = readFields('A scene', SCENE_KEYS, options, [], mistakes);
  // A command may build the input and the files to upload, so they need not exist yet.
  const hasServer = (data.server ?? data.before) !== undefined;
  const own = await file.sceneOf({ ...data, ...overrides }, hasServer);
  await checkThemeFiles(own.theme, mistakes);
  if (!('input' in data))
    mistakes.push({ path: [], message: 'A scene needs an input: a URL, an HTML file, a folder or an SVG.' });
  if (typeof input === 'string' && !hasServer) {
    await resolveInput(input, undefined).catch((error: unknown) => {
      for (const path of [input, join(input, 'index.html')]) listeners.onFile?.(path);
      mistakes.push({ path: ['input'], message: messageOf(error) });
    });
  }
  file.throwMistakes();
  const includes = new Includes(listeners);
  const scene = await includes.addTo(own, [file]);

  const stem = parse(name).name;
  // A size from a flag replaces the file's, in whichever form each is given.
  const sides = 'size' in overrides ? { width: undefined, height: undefined } : {};
  const merged = { output: join('recordings', `${stem}.mp4`), ...options, ...sides, ...overrides };
  const request = requestOf(merged as RecordOptions, ['$schema'], scene, folder);
  const failurePicture = join(dirname(request.outputs[0] ?? name), `${stem}.failed.png`);
  return {
    ...request,
    file: name,
    failurePicture,
    notices: [...file.yaml.notices, ...includes.notices],
  };
}
