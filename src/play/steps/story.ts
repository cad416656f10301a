import { path, textOfForm, toggle, type Value } from '../../options/value.js';
import { RecordingError } from '../../system/errors.js';
import type { Pace } from '../frame-clock.js';
import { kind } from './kind.js';
import { words } from './values.js';

/** A usual pace of speech. */
const CHARACTERS_PER_SECOND = 15;
const LONGEST_TITLE = 200;

const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
const spokenText: Value<string> = { schema: words.schema, parse: (given) => oneLine(words.parse(given)) };
const title = textOfForm(`be a title of at most ${LONGEST_TITLE} characters`, (text) =>
  text.length <= LONGEST_TITLE ? oneLine(text) || undefined : undefined,
);

/** About how long a voice takes to speak the text. */
export function secondsToSay(text: string): number {
  return text.length / CHARACTERS_PER_SECOND;
}

/** The steps that tell the viewer something, and neither touch the page nor draw over it. */
export const STORY_STEPS = {
  say: kind({
    help: 'Speaks a text or plays a file, after the line before. With wait: false, the next steps go on meanwhile. "" only waits for the line before',
    fields: { text: spokenText, file: path, wait: toggle },
    short: 'text',
    required: [],
    isOnlyRecorded: true,
    conflict: (given) =>
      'text' in given || 'file' in given
        ? undefined
        : 'needs a text or a file, as in say: { file: line.wav }',
    seconds: ({ text = '', wait = true }) => (wait ? secondsToSay(text) : 0),
    *perform({ transcript, step }, { text = '', file, wait = true }): Generator<Pace, void> {
      const { line } = step;
      if (!line && (text || file)) throw new RecordingError('Its sound has not been made.');
      while (transcript.framesToSpeak(line?.pauseBefore) > 0) yield 'normal';
      if (line) transcript.begin('say', text, step);
      while (wait && transcript.framesToSpeak() > 0) yield 'normal';
    },
  }),
  chapter: kind({
    help: 'Starts a chapter of the video. Takes no time',
    fields: { title: { ...title, schema: words.schema } },
    short: 'title',
    isOnlyRecorded: true,
    *perform(context, given) {
      context.transcript.begin('chapter', given.title, context.step);
      yield* [];
    },
  }),
};
