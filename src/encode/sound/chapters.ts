import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileUrl } from '../ffmpeg/arguments.js';
import type { Chapter, Output } from '../types.js';

/** ffmpeg's arguments that put chapters into a video. Their times come from a file, which is input number `input`. */
export async function chapterArguments(
  given: Chapter[],
  { container }: Output,
  folder: string,
  input: number,
): Promise<{ input: string[]; output: string[] }> {
  const [first] = given;
  if (!first) return { input: [], output: [] };
  // MP4 and MOV cannot leave the start without a chapter, and would move the first one there.
  const needsOpening = first.start > 0 && /^(mp4|mov)$/.test(container.muxer);
  const chapters = needsOpening ? [{ text: 'Start', start: 0, end: first.start }, ...given] : given;
  const file = join(folder, 'chapters');
  const sections = chapters.map(
    ({ start, end }) =>
      `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${Math.round(start * 1000)}\nEND=${Math.round(end * 1000)}\n`,
  );
  await writeFile(file, `;FFMETADATA1\n${sections.join('')}`);
  // The titles are arguments, because ffmpeg misreads a line of that file which ends in an escaped backslash.
  const titles = chapters.flatMap(({ text }, index) => [`-metadata:c:${index}`, `title=${text}`]);
  return {
    input: ['-f', 'ffmetadata', '-i', fileUrl(file)],
    output: ['-map_chapters', String(input), ...titles],
  };
}
