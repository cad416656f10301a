import { isMapping, readFields, schemaOf, type Mistake, type Written } from './fields.js';
import { time } from './time-values.js';
import { BadValue, decimal, path, text, type Value } from './value.js';
import { words } from './words.js';

const MUSIC_FIELDS = { file: path, volume: decimal(0, 1), fadeIn: time, fadeOut: time };

/** The fades are in seconds of output. */
export interface Music {
  file: string;
  volume: number;
  fadeIn: number;
  fadeOut: number;
}

export const music: Value<Music, string | (Written<typeof MUSIC_FIELDS> & { file: string })> = {
  isPath: true,
  schema: { anyOf: [path.schema, schemaOf(MUSIC_FIELDS, ['file'])] },
  parse(given) {
    const mistakes: Mistake[] = [];
    const fields = isMapping(given) ? given : { file: path.parse(given) };
    const { file, ...rest } = readFields('audio', MUSIC_FIELDS, fields, [], mistakes);
    if (file !== undefined && mistakes.length === 0)
      return { volume: 1, fadeIn: 0, fadeOut: 0, ...rest, file };
    const why = mistakes.map(({ message }) => message).join(' ') || 'it has no file';
    throw new BadValue(
      `be a file, or like { file: music.mp3, volume: 0.4, fadeOut: 2s }, but ${why.replace(/\.$/, '')}`,
      undefined,
    );
  },
};

/** In a voice's command, these stand for the sound file to write and for the text to speak. */
export const OUTPUT_WORD = '{output}';
export const TEXT_WORD = '{text}';

/** One of the system's voices, a model for Piper, or a program with its arguments. */
export type Voice = { name: string } | { model: string } | { command: string[] };

export const voice: Value<Voice, string | string[]> = {
  schema: words.schema,
  parse(given) {
    if (!Array.isArray(given)) {
      const typed = text.parse(given).trim();
      const isCommand = /(^|\s)--?\w|\{\w+\}/.test(typed);
      if (!isCommand) return /\.onnx$/i.test(typed) ? { model: typed } : { name: typed };
    }
    const command = words.parse(given);
    if (!command.slice(1).some((word) => word.includes(OUTPUT_WORD)))
      throw new BadValue(
        `have ${OUTPUT_WORD} where its command takes the sound file to write, as in: piper -m amy.onnx -f ${OUTPUT_WORD}`,
        undefined,
      );
    // Inside a longer argument, as that of "sh -c", the text could be read as code.
    if (command.some((word, index) => word.includes(TEXT_WORD) && (word !== TEXT_WORD || index === 0)))
      throw new BadValue(
        `have ${TEXT_WORD} as an argument of its own, or leave it out to use standard input`,
        undefined,
      );
    if (command.some((word) => /^([|<>;]|&&|\|\|)$/.test(word)))
      throw new BadValue(
        'be one program and its arguments, because no shell runs it. Put the rest in a script',
        undefined,
      );
    return { command };
  },
};
