import { dirname, isAbsolute, parse, relative, sep } from 'node:path';
import { DEVICES } from '../options/visitor.js';
import type { Input } from '../proxy/index.js';
import type { Request } from '../play/request.js';
import { escaped } from './written-places.js';

/** The environment variable that a scene uses in place of a password in the input's URL. */
export const SITE_PASSWORD = 'SITE_PASSWORD';

/** The keys that a new scene starts with. Its paths are relative to `file`. */
export function sceneHead({ settings }: Request, input: Input, file: string): Record<string, unknown> {
  const { device, width, height, root, insecure } = settings;
  const near = (path: string): string => {
    const steps = relative(dirname(file), path).split(sep).join('/');
    return escaped(isAbsolute(steps) || steps.startsWith('../') ? steps : `./${steps}`);
  };
  const { url, local, label } = input;
  const address = escaped(url.href).replace(`:${url.password}@`, () => `:\${${SITE_PASSWORD}}@`);
  // Keep a folder as the input, because its page is served at "/" and client-side routers rely on that.
  const path = url.pathname.endsWith('/') ? dirname(label) : label;
  return {
    input: local ? near(path) + escaped(url.search + url.hash) : address,
    output: escaped(`${parse(file).name}.mp4`),
    root: root && near(root),
    device,
    size:
      width && height && !(device && DEVICES[device].width === width && DEVICES[device].height === height)
        ? `${width}x${height}`
        : undefined,
    insecure: insecure || undefined,
    frame: true,
    keys: !device || undefined,
  };
}
