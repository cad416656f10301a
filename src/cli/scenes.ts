// Reads scenes so that their secrets stay out of all that the command prints.
import type { Request } from '../play/request.js';
import * as files from '../project/scene-files.js';
import { secrets } from './terminal.js';

export { isSceneFile, refuseFolder } from '../project/scene-files.js';

export function readScene(file: string, overrides: object, onFile?: files.OnFile): Promise<Request> {
  return files.readScene(file, overrides, secrets, onFile);
}

export function readInputOrScene(input: string, options: object, onFile?: files.OnFile): Promise<Request> {
  return files.readInputOrScene(input, options, secrets, onFile);
}
