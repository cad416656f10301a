import type { Command } from 'commander';
import { flagOf } from '../options/parse.js';
import { didYouMean } from '../options/suggest.js';

const INPUT_FIRST = 'The input needs no flag: pagereel <input> <output>.';
const FFMPEG_FLAGS: Record<string, string> = {
  '-r': 'Use --fps for the frame rate.',
  '-t': 'Use --duration for the length.',
  '-s': 'Use --size, as in --size 1280x720.',
  '-ss': 'Use --start for the time to begin at.',
  '-y': 'Outputs are replaced without it.',
  '-i': INPUT_FIRST,
  '--input': INPUT_FIRST,
  '--url': INPUT_FIRST,
};

/** Adds advice to commander's message about a flag that `command` lacks. */
export function withAdvice(message: string, command: Command): string {
  const flag = /unknown option '([^'=]*)/.exec(message)?.[1];
  if (flag === undefined) return message;
  const names = command.options.map((option) => option.attributeName());
  const advice = Object.hasOwn(FFMPEG_FLAGS, flag)
    ? ` ${FFMPEG_FLAGS[flag]}`
    : didYouMean(flag, names, flagOf);
  return `${message.trimEnd()}.${advice}\n`;
}
