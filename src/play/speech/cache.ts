import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { writeWhole } from '../../system/write-whole.js';
import type { VoiceCommand } from './voices.js';

/** A voice whose arguments name more files than this is not cached, because a change in them could be missed. */
const MOST_FILES = 5000;
const DIGEST_BYTES = 32;

/** The lines that one voice has spoken in earlier runs. A cache that cannot be used only costs time. */
export class SpeechCache {
  private readonly folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'pagereel/speech');

  /** `sample` is a sound that the voice has just made, if its files do not tell all about it. */
  static async open(
    voice: VoiceCommand,
    sample: Buffer | undefined,
    job: Job,
  ): Promise<SpeechCache | undefined> {
    const { program, args, env, folder, isSystem } = voice;
    const files: string[][] = [];
    const paths = [program, ...(isSystem ? [] : await pathsIn(args, folder))];
    // The list grows while it is walked.
    for (const path of paths) {
      if (paths.length > MOST_FILES) return undefined;
      const found = await stat(path, { bigint: true }).catch(() => undefined);
      if (found?.isDirectory()) paths.push(...(await namesIn(path)).map((name) => join(path, name)));
      else if (found) files.push([path, found.size, found.mtimeNs, found.ctimeNs].map(String));
    }
    for (const [path] of files) if (path !== program) job.uses(path!);
    const place = isSystem ? '' : folder;
    return new SpeechCache(JSON.stringify([args, env, place, files, sample && digestOf(sample)]), job);
  }

  private constructor(
    private readonly voiceKey: string,
    private readonly job: Job,
  ) {}

  /** Undefined if the line is not there, or is damaged. */
  async read(text: string): Promise<Buffer | undefined> {
    const kept = await readFile(this.pathOf(text)).catch(() => undefined);
    const sound = kept?.subarray(DIGEST_BYTES);
    return sound && digestOf(sound).equals(kept!.subarray(0, DIGEST_BYTES)) ? sound : undefined;
  }

  async write(text: string, sound: Buffer): Promise<void> {
    try {
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      await writeWhole(this.pathOf(text), Buffer.concat([digestOf(sound), sound]));
    } catch (error) {
      this.job.log(`A spoken line is not cached: ${messageOf(error)}`);
    }
  }

  private pathOf(text: string): string {
    return join(this.folder, digestOf(`${this.voiceKey}\n${text}`).toString('hex'));
  }
}

/** What the arguments may name, also with an extension added: "amy" stands for amy.onnx, and that for amy.onnx.json. */
async function pathsIn(args: string[], folder: string): Promise<string[]> {
  const values = args.map((word) => word.replace(/^(-[\w-]+=|-[a-z](?=.))/i, '')).filter(Boolean);
  const found = await Promise.all(
    values.map(async (value) => {
      const path = resolve(folder, value);
      const longer = (await namesIn(dirname(path))).filter((name) => name.startsWith(`${basename(path)}.`));
      return [path, ...longer.map((name) => join(dirname(path), name))];
    }),
  );
  return found.flat();
}

async function namesIn(folder: string): Promise<string[]> {
  return (await readdir(folder).catch(() => [])).sort().slice(0, 10 * MOST_FILES);
}

function digestOf(data: string | Buffer): Buffer {
  return createHash('sha256').update(data).digest();
}
