import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isJourneyFile } from '../journeys/file-kinds.js';
import type { Request } from '../play/request.js';
import { readRequest } from '../scene/request.js';
import { UsageError } from '../system/errors.js';
import type { Secrets } from '../system/secrets.js';
import { shellPath } from '../system/shell.js';

/** Hears of each file that a scene is made of. */
export type OnFile = (path: string) => void;

export function isSceneFile(path: string): boolean {
  return /\.ya?ml$/i.test(path) && !/^https?:/i.test(path);
}

export async function refuseFolder(path: string): Promise<void> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return;
  const isSite = await stat(join(path, 'index.html')).then(Boolean, () => false);
  throw new UsageError(
    `"${path}" is a folder, and not a scene. ` +
      (isSite
        ? `To record its page, use: pagereel record ${shellPath(path)}`
        : `To run the scenes in it, use: pagereel run ${shellPath(join(path, '*.yaml'))}`),
  );
}

/** `secrets` learns the values of the scene's variables, and which of its texts are no secret. */
export async function readScene(
  file: string,
  overrides: object,
  secrets: Secrets,
  onFile?: OnFile,
): Promise<Request> {
  await refuseFolder(file);
  const load = (await isJourneyFile(file))
    ? (await import('../journeys/request.js')).loadJourney
    : (await import('../scene/file/load.js')).loadScene;
  try {
    const request = await load(file, overrides, { onVariable: (each) => secrets.add(each), onFile });
    for (const path of [file, request.failurePicture ?? '', ...request.outputs]) secrets.keep(path);
    return request;
  } catch (error) {
    // A scene's mistakes have hidden their own secrets.
    if (error instanceof UsageError) secrets.keep(error.message);
    throw error;
  }
}

/** For the commands that take a page and a scene alike. */
export async function readInputOrScene(
  input: string,
  options: object,
  secrets: Secrets,
  onFile?: OnFile,
): Promise<Request> {
  return isSceneFile(input) || (await isJourneyFile(input))
    ? readScene(input, options, secrets, onFile)
    : readRequest({ ...options, input });
}
