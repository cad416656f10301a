import { readRequest, type Request } from '../record/request.js';
import { keepSecret } from './terminal.js';

export function isSceneFile(path: string): boolean {
  return /\.ya?ml$/i.test(path) && !/^https?:/i.test(path);
}

/** `onFile` hears of each local file that the result depends on. */
export async function readScene(
  file: string,
  overrides: object,
  onFile?: Request['onFile'],
): Promise<Request> {
  const { loadScene } = await import('../scene/file/load.js');
  return loadScene(file, overrides, { onSecret: keepSecret, onFile });
}

/** For the commands that take a page and a scene alike. */
export async function readInputOrScene(
  input: string,
  options: object,
  onFile?: Request['onFile'],
): Promise<Request> {
  return isSceneFile(input)
    ? readScene(input, options, onFile)
    : { ...readRequest({ ...options, input }), onFile };
}
