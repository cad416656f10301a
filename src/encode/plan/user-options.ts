import { UsageError } from '../../system/errors.js';
import type { FfmpegOption } from '../types.js';

const TAKES_NO_VALUE =
  /^-([asd]n|y|shortest|bitexact|copyts|start_at_zero|(no)?(autoscale|stats)|nostdin|hide_banner)$/;
const RESERVED = /^-(i|n|vn|map|filter_complex|lavfi|progress|v|loglevel)$/;

/** Splits `--ffmpeg-args` into options and values. Refuses a stray word, which ffmpeg would take for an output file. */
export function readUserOptions(words: string[]): FfmpegOption[] {
  const options: FfmpegOption[] = [];
  const left = [...words];
  for (let name = left.shift(); name !== undefined; name = left.shift()) {
    if (!/^-./.test(name)) {
      throw new UsageError(
        `--ffmpeg-args has "${name}" where an option should be. Put a value with spaces in quotes.`,
      );
    }
    if (RESERVED.test(name)) {
      throw new UsageError(
        `--ffmpeg-args cannot hold ${name}. It takes output options; filters go in -vf, and sound in --audio.`,
      );
    }
    if (TAKES_NO_VALUE.test(name)) options.push([name]);
    else if (left.length === 0) throw new UsageError(`--ffmpeg-args ends with ${name}, which needs a value.`);
    else options.push([/^-filter:v(:0)?$/.test(name) ? '-vf' : name, left.shift()]);
  }
  return options;
}
