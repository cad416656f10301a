import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { canvasOf, type Request } from '../play/request.js';
import { isStill } from '../record/stills.js';
import { listMistakes } from '../options/fields.js';
import { UsageError } from '../system/errors.js';
import { writtenBy } from '../play/request.js';

/** What browsers play in a `<video>`, by extension, with its type. */
export const VIDEO_TYPES: Record<string, string> = {
  webm: 'video/webm',
  mp4: 'video/mp4',
  m4v: 'video/mp4',
  mov: 'video/quicktime',
};

export function extensionOf(path: string): string {
  return /\.(\w+)$/.exec(path)?.[1]?.toLowerCase() ?? '';
}

export function isWebVideo(path: string): boolean {
  return Object.hasOwn(VIDEO_TYPES, extensionOf(path));
}

export function isAnimation(path: string): boolean {
  return ['gif', 'webp', 'apng'].includes(extensionOf(path));
}

/** The outputs that a browser can show, and that have the shape of the first of them. */
export function shownOf(request: Request): string[] {
  const isShown = (path: string): boolean => isWebVideo(path) || isAnimation(path) || isStill(path);
  const all = request.outputs
    .filter(isShown)
    .sort((one, other) => Number(isStill(one)) - Number(isStill(other)));
  return all.filter((path) => isDeepStrictEqual(canvasOf(request, path), canvasOf(request, all[0])));
}

/** A screenshot that is named as the poster, or else a PNG among the outputs. */
export function posterOf(request: Request): string | undefined {
  const isPoster = (path: string): boolean =>
    /poster[^/\\]*\.png$/i.test(path) && !request.outputs.includes(path);
  return writtenBy(request).find(isPoster) ?? shownOf(request).find(isStill);
}

/** A video without a poster gets its first frame as one. */
export function withPoster(request: Request): Request {
  const { outputs, looks } = request;
  const video = shownOf(request).find(isWebVideo);
  if (video === undefined || posterOf(request) !== undefined) return request;
  const file = video.replace(/\w+$/, 'poster.png');
  const own =
    looks?.ownCanvases.filter((each) => each.file === video).map((each) => ({ ...each, file })) ?? [];
  return {
    ...request,
    outputs: [...outputs, file],
    looks: looks && { ...looks, ownCanvases: [...looks.ownCanvases, ...own] },
  };
}

/** Names that differ only in case count as one, because they are one on macOS and Windows. */
export function refuseSharedFiles(writers: Array<{ name: string; paths: string[] }>): void {
  const owners = new Map<string, string>();
  const problems: string[] = [];
  for (const { name, paths } of writers) {
    const keyOf = (path: string): string => resolve(path).normalize().toLowerCase();
    const shared = paths.find((path) => owners.has(keyOf(path)));
    if (shared !== undefined)
      problems.push(`${owners.get(keyOf(shared))} and ${name} would both write "${shared}".`);
    for (const path of paths) if (!owners.has(keyOf(path))) owners.set(keyOf(path), name);
  }
  if (problems.length > 0)
    throw new UsageError(
      `${listMistakes(problems, String)}\nPut {name} and each variant, such as {locale}, into the file's name.`,
    );
}
