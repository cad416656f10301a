import { basename } from 'node:path';
import { sceneText } from '../init/scene-text.js';
import { Hiding } from './hiding.js';
import type { Journey } from './journey.js';

/** The files that `import` writes, by path, with the scene last. `advice` says what to do before running it. */
export function sceneFilesOf(
  journey: Journey,
  path: string,
): { files: Map<string, string>; advice: string[] } {
  const hiding = new Hiding(journey);
  const sides = [...journey.files].map(([key, file]) => ({
    ...file,
    key,
    path: path.replace(/\w+$/, file.suffix),
  }));
  const named = Object.fromEntries(sides.map((side) => [side.key, basename(side.path)]));
  const head = hiding.written({ input: undefined, ...journey.head, ...named });
  const entries = journey.parts.map((part) => {
    if ('leftOut' in part)
      return { remark: `${part.origin}: ${hiding.inMessage(part.leftOut)}`.replace(/[\s\p{Cc}]/gu, ' ') };
    const [name, argument] = Object.entries(hiding.written(hiding.inCaption(part.step)))[0] as [
      string,
      unknown,
    ];
    return { name, argument };
  });
  const text = JSON.stringify([head, entries.filter((entry) => 'name' in entry)]);
  const names = [...journey.secrets.values()].filter((name) => text.includes(`\${${name}}`));
  const advice = [
    ...(names.length > 0 ? [`Set ${names.join(' and ')} in the environment before you run it.`] : []),
    ...sides
      .filter(({ holdsLogin }) => holdsLogin)
      .map((side) => `Keep ${JSON.stringify(basename(side.path))} private: it holds the test's cookies.`),
  ];
  const files = new Map(sides.map((side) => [side.path, side.content]));
  return { files: files.set(path, sceneText(head, entries, advice)), advice };
}
