import { readJourney } from '../journeys/read.js';
import { messagesOf, stemOf } from '../journeys/request.js';
import { sceneFilesOf } from '../journeys/scene-files.js';
import { UsageError } from '../system/errors.js';
import { shellPath } from '../system/shell.js';
import { writeWhole } from '../system/write-whole.js';
import { checkDestination } from './init.js';
import { isSceneFile } from './scenes.js';
import { printLine } from './terminal.js';

export async function importJourney(
  path: string,
  named: string | undefined,
  force: boolean | undefined,
  signal: AbortSignal,
): Promise<void> {
  const scene = named ?? `${stemOf(path)}.yaml`;
  if (!isSceneFile(scene)) throw new UsageError(`The scene's name must end in .yaml, got "${scene}".`);
  const journey = await readJourney(path);
  const { files, advice } = sceneFilesOf(journey, scene);
  for (const file of [...files.keys()].reverse()) await checkDestination(file, force, signal);
  for (const [file, text] of files) await writeWhole(file, Buffer.from(text));
  for (const message of messagesOf(journey)) printLine(`warning: ${message}`);
  printLine([`Wrote ${[...files.keys()].reverse().join(', ')}.`, ...advice].join(' '));
  printLine(`To record it: pagereel run ${shellPath(scene)}`);
}
