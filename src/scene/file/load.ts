import { dirname, join, parse } from 'node:path';
import { resolveInput } from '../../clocked-page/index.js';
import { OPTIONS } from '../../options/schema.js';
import { many, text, type Option } from '../../options/value.js';
import type { RecordOptions, Request } from '../../record/request.js';
import { messageOf } from '../../system/errors.js';
import { isMapping, readFields, type Fields, type Mistake } from '../fields.js';
import type { Source } from '../player.js';
import { sceneRequest } from '../request.js';
import { readSceneSettings, SCENE_SCHEMAS } from '../settings.js';
import { fillIn } from './environment.js';
import { pathFrom, withPathsFrom } from './paths.js';
import { YamlFile } from './yaml-file.js';
import { problemWithUpload } from '../steps/upload.js';

const ANYTHING = { schema: {}, parse: (given: unknown) => given };

const KEYS: Fields = {
  input: text,
  output: many(text),
  $schema: ANYTHING,
  ...Object.fromEntries(Object.entries<Option<unknown>>(OPTIONS).map(([name, { value }]) => [name, value])),
  ...Object.fromEntries(Object.keys(SCENE_SCHEMAS).map((name) => [name, ANYTHING])),
};

/** Reads and checks a scene file. `overrides` are options that win over the file's. */
export async function loadScene(
  name: string,
  overrides: object,
  onSecret: (name: string, value: string) => void,
): Promise<Request> {
  const file = await YamlFile.read(name);
  const mistakes: Mistake[] = [];
  const data = fillIn(file.data(), [], mistakes, onSecret);
  if (!isMapping(data))
    throw file.report([
      { path: [], message: 'A scene must be a mapping that starts like "input: page.html".' },
    ]);
  const unset = new Set(mistakes.map(({ path }) => String(path)));
  const found: Mistake[] = [];

  const folder = dirname(name);
  const own = Object.keys(SCENE_SCHEMAS);
  const options = withPathsFrom(
    folder,
    Object.fromEntries(Object.entries(data).filter(([key]) => !own.includes(key))),
  );
  const { input } = readFields('A scene', KEYS, options, [], found);
  const scene = readSceneSettings({ ...data, ...overrides }, found);
  if (!('input' in data))
    found.push({ path: [], message: 'A scene needs an input: a URL, an HTML file, a folder or an SVG.' });
  // A server may build the file.
  if (typeof input === 'string' && !scene.server) {
    await resolveInput(input, undefined).catch((error: unknown) =>
      found.push({ path: ['input'], message: messageOf(error) }),
    );
  }
  for (const { name: step, given, path } of [...scene.setup, ...scene.steps]) {
    if (step !== 'upload' || !given.files) continue;
    given.files = (given.files as string[]).map((each) => pathFrom(folder, each));
    const message = scene.server ? undefined : await problemWithUpload(given.files as string[]);
    if (message) found.push({ path: [...path, 'upload', 'files'], message });
  }
  mistakes.push(...found.filter(({ path }) => !unset.has(String(path))));
  if (mistakes.length > 0) throw file.report(mistakes);

  for (const { name: step, given } of [...scene.setup, ...scene.steps])
    if (step === 'screenshot') given.file = pathFrom(folder, given.file as string);
  const stem = parse(name).name;
  // A size from a flag replaces the file's, in whichever form each is given.
  const sides = 'size' in overrides ? { width: undefined, height: undefined } : {};
  const merged = { output: join('recordings', `${stem}.mp4`), ...options, ...sides, ...overrides };
  const [firstOutput = name] = [merged.output ?? []].flat();
  const failurePicture = join(dirname(String(firstOutput)), `${stem}.failed.png`);
  const source: Source = { folder, failurePicture, placeOf: (path) => file.placeOf(path) };
  return { ...sceneRequest(merged as RecordOptions, ['$schema'], scene, source), notices: file.notices };
}
