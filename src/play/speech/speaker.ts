import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { findFfmpeg, measureSound } from '../../encode/index.js';
import { listMistakes } from '../../options/fields.js';
import { RecordingError, UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { temporaryFolder } from '../../system/temporary.js';
import { timeLimitsFor } from '../../system/time-limits.js';
import type { Request } from '../request.js';
import type { ReadStep } from '../steps/index.js';
import { nameOfStep, type Line } from '../steps/origin.js';
import { secondsToSay } from '../steps/story.js';
import { SpeechCache } from './cache.js';
import { speak } from './speak.js';
import { findVoice, type VoiceCommand } from './voices.js';

/** Piper leaves no silence at the ends of a line, so two lines would run into each other. */
const BREATH_SECONDS = 0.25;
const SAMPLE_TEXT = 'Hello';

/** The fields of a `say` step. Those of any other step count as empty. */
function wordsOf({ name, given }: ReadStep): { text?: string; file?: string } {
  return name === 'say' ? given : {};
}

export function hasLines({ steps }: Request): boolean {
  return steps.map(wordsOf).some(({ text, file }) => text || file);
}

export function lineFiles({ steps }: Request): string[] {
  return steps.flatMap((step) => wordsOf(step).file ?? []);
}

/** Makes and measures the sound of `say` steps. Every pass of a run then plays the same lines, which last as long as `job`. */
export class Speaker {
  private readonly spoken = new Map<string, Line>();
  private voice: { command: VoiceCommand; cache: SpeechCache | undefined } | undefined;
  private folder: string | undefined;
  private files = 0;

  constructor(
    private readonly request: Request,
    private readonly job: Job,
    /** An `estimated` text needs no voice, and takes the same time on every machine. */
    private readonly texts: 'spoken' | 'estimated' = 'spoken',
  ) {}

  /** The request, with a line in each of its `say` steps. */
  async withLines(): Promise<Request> {
    await this.checkFiles(this.request.steps.filter((step) => !existsSync(wordsOf(step).file ?? '.')));
    const steps: ReadStep[] = [];
    for (const step of this.request.steps) steps.push(await this.withLine(step));
    return { ...this.request, steps };
  }

  async withLine(step: ReadStep): Promise<ReadStep> {
    const { text, file } = wordsOf(step);
    if (step.line) return step;
    if (file) return { ...step, line: await this.lineIn(file, step) };
    return text ? { ...step, line: await this.lineFor(text, step) } : step;
  }

  /** Finds the mistakes that show without running a command of the scene's. Such a command may still make the files. */
  async check(): Promise<void> {
    const { steps, voice, server, before } = this.request;
    const mayLackFiles = (server ?? before) !== undefined;
    await this.checkFiles(steps.filter((step) => !mayLackFiles || existsSync(wordsOf(step).file ?? '.')));
    if (!steps.map(wordsOf).some(({ text, file }) => text && !file)) return;
    if (!voice || 'name' in voice) await this.speak(await findVoice(voice), SAMPLE_TEXT, this.newFile());
    else if (!mayLackFiles) await findVoice(voice);
  }

  /** Reports all bad files at once. */
  private async checkFiles(steps: ReadStep[]): Promise<void> {
    const problems: string[] = [];
    for (const step of steps.filter((each) => wordsOf(each).file)) {
      await this.withLine(step).catch((error: unknown) => {
        if (!(error instanceof UsageError)) throw error;
        problems.push(error.message);
      });
    }
    if (problems.length > 0) throw new UsageError(listMistakes([...new Set(problems)], String));
  }

  private async lineIn(file: string, step: ReadStep): Promise<Line> {
    const measured = await this.measure(file);
    if ('problem' in measured)
      throw new UsageError(
        `${nameOfStep(step)}: "${file}" ${measured.problem}. Give a sound file, such as WAV or MP3.`,
      );
    return { file: resolve(file), seconds: measured.seconds, pauseBefore: 0 };
  }

  private async lineFor(text: string, step: ReadStep): Promise<Line> {
    if (this.texts === 'estimated')
      return { file: undefined, seconds: secondsToSay(text), pauseBefore: BREATH_SECONDS };
    const known = this.spoken.get(text);
    if (known) return known;
    const { command, cache } = (this.voice ??= await this.openVoice());
    const [file, kept] = [this.newFile(), await cache?.read(text)];
    if (kept) await writeFile(file, kept);
    const sound = kept ?? (await this.speak(command, text, file));
    const measured = await this.measure(file);
    const about = `${nameOfStep(step)}: What the voice "${command.name}" wrote`;
    if ('problem' in measured) throw new RecordingError(`${about} ${measured.problem}.`);
    if (measured.isSilent)
      this.job.warn('missing-sound', `${about} is silent. Check that it speaks this language.`);
    else if (!kept) await cache?.write(text, sound);
    const line = { file, seconds: measured.seconds, pauseBefore: BREATH_SECONDS };
    this.spoken.set(text, line);
    return line;
  }

  private async openVoice(): Promise<NonNullable<Speaker['voice']>> {
    const { voice } = this.request;
    if (voice && 'model' in voice) this.job.uses(resolve(voice.folder, voice.model));
    const command = await findVoice(voice);
    const sample = command.followsSettings
      ? await this.speak(command, SAMPLE_TEXT, this.newFile())
      : undefined;
    return { command, cache: await SpeechCache.open(command, sample, this.job) };
  }

  private speak(command: VoiceCommand, text: string, file: string): Promise<Buffer> {
    this.job.log(`Speaking ${text.length} characters with ${command.program}`);
    return speak(command, text, file, timeLimitsFor(this.request.settings.timeout).spokenLineMs, this.job);
  }

  private async measure(file: string): ReturnType<typeof measureSound> {
    const { path } = await findFfmpeg(this.request.settings.ffmpegPath, this.job.signal);
    return measureSound(this.job, path, file);
  }

  private newFile(): string {
    return join((this.folder ??= temporaryFolder(this.job.stack)), `${this.files++}.wav`);
  }
}
