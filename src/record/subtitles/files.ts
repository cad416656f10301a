import type { TimelineEntry } from '../../play/transcript.js';
import type { Job } from '../../system/job.js';
import { cuesOf } from './cues.js';
import { subtitleText } from './formats.js';

/** The content of each subtitle output, by its path. */
export function subtitleFiles(paths: string[], timeline: TimelineEntry[], job: Job): Array<[string, Buffer]> {
  if (paths.length === 0) return [];
  const cues = cuesOf(timeline);
  if (cues.length === 0)
    job.warn(
      'empty-subtitles',
      `"${paths.join('", "')}" has no cues, because the film has no caption and no "say" with a text.`,
    );
  return paths.map((path) => [path, Buffer.from(subtitleText(path, cues))]);
}
