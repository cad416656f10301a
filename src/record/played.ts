import type { SoundClip } from '../encode/index.js';
import type { Playthrough } from '../play/playthrough.js';
import type { TimelineEntry } from '../play/transcript.js';
import { Secrets } from '../system/secrets.js';
import { pageSounds } from './page-sounds.js';

const LONGEST_STEP_TEXT = 200;

/** What a finished playthrough gives beside its frames. */
export interface Played {
  sounds: SoundClip[];
  timeline: TimelineEntry[];
}

export async function playedBy(playthrough: Playthrough): Promise<Played> {
  const { marks } = playthrough.transcript;
  const speech = marks.flatMap(({ kind, start, end, step: { line } }): SoundClip[] =>
    kind === 'say' && line?.file
      ? [
          {
            source: 'speech',
            file: line.file,
            at: start,
            from: 0,
            duration: end - start,
            rate: 1,
            volume: 1,
            preservesPitch: true,
          },
        ]
      : [],
  );
  return {
    timeline: playthrough.transcript.entries(),
    sounds: [...(await pageSounds(playthrough)), ...speech],
  };
}

/** The timeline as the result has it. A command knows its secrets by name, and hides them with `redact`. */
export function publicTimeline(
  timeline: TimelineEntry[],
  secrets: string[],
  redact?: (text: string) => string,
): TimelineEntry[] {
  const unnamed = new Secrets(secrets.map((value) => ({ name: 'SECRET', value, isSecret: true })));
  return timeline.map((entry) => {
    const text = redact ? redact(entry.text) : unnamed.hide(entry.text);
    return { ...entry, text: entry.kind === 'step' ? text.slice(0, LONGEST_STEP_TEXT) : text };
  });
}
