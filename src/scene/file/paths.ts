import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { isMapping } from '../../options/fields.js';
import { OPTIONS } from '../../options/schema.js';
import type { Option } from '../../options/value.js';

/** Makes a scene's paths, which are relative to its file, relative to the working folder. */
export function withPathsFrom(folder: string, options: Record<string, unknown>): Record<string, unknown> {
  const near = (path: string): string => pathFrom(folder, path);
  const program = (text: string): string => (/[/\\]/.test(text) ? near(text) : text);
  const converters: Record<string, (text: string) => string> = {
    input: (text) => inputFrom(folder, text),
    output: near,
    swap: (text) => text.replace(/=(?!mock:)([^=]+)$/, (_, file: string) => `=${near(file)}`),
    onFrame: (text) => (/^[^()=;\n]+\.[cm]?js$/i.test(text) ? near(text) : text),
    browserPath: program,
    driverPath: program,
    ffmpegPath: program,
  };
  const entries = Object.entries(options).map(([name, given]) => {
    const convert = Object.hasOwn(converters, name)
      ? converters[name]
      : (OPTIONS as Record<string, Option<unknown>>)[name]?.value.isPath
        ? near
        : undefined;
    const converted = (each: unknown): unknown =>
      convert && isMapping(each) && 'file' in each
        ? { ...each, file: converted(each.file) }
        : convert && typeof each === 'string'
          ? convert(each)
          : each;
    return [name, Array.isArray(given) ? given.map(converted) : converted(given)] as const;
  });
  return Object.fromEntries(entries);
}

/** A page to load, which is a path only if it looks like one. */
export function inputFrom(folder: string, text: string): string {
  const isFile =
    existsSync(pathFrom(folder, text.replace(/[?#].*/s, ''))) ||
    /^\.{0,2}[/\\]|^[^:?#]*\.(x?html?|svgz?)$/i.test(text);
  return isFile && !/^(https?|file):/i.test(text) ? pathFrom(folder, text) : text;
}

/** Backslashes divide folders in a scene from Windows, wherever it is run. */
export function pathFrom(folder: string, path: string): string {
  return isAbsolute(path) ? path : join(folder, path.replaceAll('\\', '/'));
}
