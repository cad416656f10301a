import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { OPTIONS } from '../../options/schema.js';
import type { Option } from '../../options/value.js';

/** Makes a scene's paths, which are relative to its file, relative to the working folder. */
export function withPathsFrom(folder: string, options: Record<string, unknown>): Record<string, unknown> {
  const near = (path: string): string => pathFrom(folder, path);
  const program = (text: string): string => (/[/\\]/.test(text) ? near(text) : text);
  const converters: Record<string, (text: string) => string> = {
    input(text) {
      const isFile =
        existsSync(near(text.replace(/[?#].*/s, ''))) ||
        /^\.{0,2}[/\\]|^[^:?#]*\.(x?html?|svgz?)$/i.test(text);
      return isFile && !/^(https?|file):/i.test(text) ? near(text) : text;
    },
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
      convert && typeof each === 'string' ? convert(each) : each;
    return [name, Array.isArray(given) ? given.map(converted) : converted(given)] as const;
  });
  return Object.fromEntries(entries);
}

/** Backslashes divide folders in a scene from Windows, wherever it is run. */
export function pathFrom(folder: string, path: string): string {
  return isAbsolute(path) ? path : join(folder, path.replaceAll('\\', '/'));
}
