import { readFile } from 'node:fs/promises';
import { OUTPUT_WORD, TEXT_WORD } from '../../options/sound.js';
import { Child, type Ending } from '../../system/child.js';
import { RecordingError, UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { QUIET_WAIT_MS, withDeadline } from '../../system/waiting.js';
import { lastWordsOf } from '../server.js';
import type { VoiceCommand } from './voices.js';

/** Has the voice write the text's sound to `file`, and returns that sound. */
export async function speak(
  voice: VoiceCommand,
  text: string,
  file: string,
  limitMs: number,
  job: Job,
): Promise<Buffer> {
  const { name, program, folder, isSystem } = voice;
  const withFile = (word: string): string => word.split(OUTPUT_WORD).join(file);
  // After a space, no program takes "-" for an option or "@" for a list of them.
  const args = voice.args.map((word) =>
    word === TEXT_WORD ? text.replace(/^(?=[-@+/])/, ' ') : withFile(word),
  );
  const own = Object.entries(voice.env).map(([key, value]) => [key, withFile(value)] as const);
  // On Windows, a voice that is written in Python would read its input in the system's code page.
  const env = { PYTHONUTF8: '1', ...process.env, ...Object.fromEntries(own) };
  const child = new Child(job.stack, program, args, { env, cwd: folder });
  // macOS and eSpeak would take "[[" for the start of a command.
  child.stdin.end(`${isSystem ? text.replace(/\[(?=\[)/g, '[ ') : text}\n`);

  if (!(await job.guard(withDeadline(child.ended, QUIET_WAIT_MS, () => undefined))))
    job.sayWaiting(`Waiting for the voice "${name}" to speak.`);
  const tooSlow = (): Ending => ({
    succeeded: false,
    how: `did not finish in ${limitMs / 1000} s, which follows from --timeout`,
  });
  const { succeeded, how } = await job.guard(withDeadline(child.ended, limitMs, tooSlow));
  job.sayWaiting(undefined);
  await child.stop(0);
  const sound = succeeded ? await readFile(file).catch(() => undefined) : undefined;
  if (sound) return sound;
  const problem = `The voice "${name}" ${succeeded ? `wrote no file at ${OUTPUT_WORD}` : how}.`;
  if (!voice.env.PAGEREEL_VOICE) throw new RecordingError(`${problem}${lastWordsOf(child)}`);
  throw new UsageError(
    `${problem} Check that it knows the name "${voice.env.PAGEREEL_VOICE}". A command needs ${OUTPUT_WORD} in it.${lastWordsOf(child)}`,
  );
}
