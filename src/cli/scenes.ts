import { readRequest, type Request } from '../record/request.js';
import { keepSecret } from './terminal.js';

export function isSceneFile(path: string): boolean {
  return /\.ya?ml$/i.test(path) && !/^https?:/i.test(path);
}

export async function readScene(file: string, overrides: object): Promise<Request> {
  const { loadScene } = await import('../scene/file/load.js');
  return loadScene(file, overrides, keepSecret);
}

/** For the commands that take a page and a scene alike. */
export async function readInputOrScene(input: string, options: object): Promise<Request> {
  return isSceneFile(input) ? readScene(input, options) : readRequest({ ...options, input });
}
