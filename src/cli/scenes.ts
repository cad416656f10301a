import type { Request } from '../play/request.js';
import { readRequest } from '../scene/request.js';
import { keepSecret } from './terminal.js';

/** Hears of each file that a scene is made of. */
type OnFile = (path: string) => void;

export function isSceneFile(path: string): boolean {
  return /\.ya?ml$/i.test(path) && !/^https?:/i.test(path);
}

export async function readScene(file: string, overrides: object, onFile?: OnFile): Promise<Request> {
  const { loadScene } = await import('../scene/file/load.js');
  return loadScene(file, overrides, { onSecret: keepSecret, onFile });
}

/** For the commands that take a page and a scene alike. */
export async function readInputOrScene(input: string, options: object, onFile?: OnFile): Promise<Request> {
  return isSceneFile(input) ? readScene(input, options, onFile) : readRequest({ ...options, input });
}
