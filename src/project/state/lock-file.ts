import { createHash, createHmac, randomBytes, scrypt } from 'node:crypto';
import type { Digester, StoredAnswers } from '../../changes/sites.js';
import { isMapping } from '../../options/fields.js';
import { codeOf } from '../../system/errors.js';
import { readUserJson } from '../../system/user-files.js';
import type { WarningCode } from '../../system/warnings.js';
import { writeWhole } from '../../system/write-whole.js';
import type { Versions } from './programs.js';

const FORMAT = { format: 'pagereel-lock', version: 1 };
const LARGEST_BYTES = 256 * 2 ** 20;
const DIGEST_CHARACTERS = 32;

/** What one clip was made from, and what was made. Paths are relative to the project's folder. */
export interface Entry extends StoredAnswers {
  programs: Versions;
  /** A digest of the scene and its options. */
  recipe: string;
  /** In words, why nothing can show that the clip is up to date. There are no `files` and `answers` then. */
  doubt?: string;
  /** The state of each file that was read or looked for. */
  files: Record<string, string>;
  outputs: Record<string, string>;
  width: number;
  height: number;
  /** Only the codes, because a message may quote anything from the page. */
  warnings: WarningCode[];
}

/** The record of what was built. Whatever in it cannot be trusted counts as not built. */
export class LockFile {
  private readonly keys = new Map<string, Promise<Buffer>>();
  private saving = Promise.resolve();
  private isSaved = true;

  static async read(path: string): Promise<LockFile> {
    const salt = randomBytes(16).toString('hex');
    let stored: unknown;
    try {
      stored = await readUserJson('the record of builds', path, LARGEST_BYTES);
    } catch (error) {
      const isMissing = codeOf((error as Error).cause) === 'ENOENT';
      return new LockFile(path, salt, new Map(), isMissing ? undefined : 'is damaged');
    }
    if (!isMapping(stored) || stored.format !== FORMAT.format)
      return new LockFile(path, salt, new Map(), 'is damaged');
    if (stored.version !== FORMAT.version)
      return new LockFile(path, salt, new Map(), 'is from another release of pagereel');
    if (typeof stored.salt !== 'string' || !isMapping(stored.clips))
      return new LockFile(path, salt, new Map(), 'is damaged');
    return new LockFile(path, stored.salt, new Map(Object.entries(stored.clips)), undefined);
  }

  private constructor(
    readonly path: string,
    private readonly salt: string,
    private readonly clips: Map<string, unknown>,
    private readonly fault: string | undefined,
  ) {}

  /** The clip's entry, or in words why there is none. */
  entryOf(name: string): Entry | string {
    const stored = this.clips.get(name);
    if (stored === undefined) return this.fault ? `${this.path} ${this.fault}` : 'it has not been built';
    // A merge may have mixed the lines of two builds.
    const { checksum, ...entry } = isMapping(stored) ? stored : { checksum: undefined };
    return checksum === checksumOf(entry) ? (entry as unknown as Entry) : `${this.path} is damaged`;
  }

  /** With secrets, the digests are keyed by scrypt, so that trying passwords against the file is slow. */
  async digesterFor(secrets: string[]): Promise<Digester> {
    const text = JSON.stringify(secrets);
    if (secrets.length > 0 && !this.keys.has(text))
      this.keys.set(
        text,
        new Promise((resolve, reject) =>
          scrypt(text, this.salt, 32, (error, key) => (error ? reject(error) : resolve(key))),
        ),
      );
    const key = (await this.keys.get(text)) ?? this.salt;
    return (content) => createHmac('sha256', key).update(content).digest('hex').slice(0, DIGEST_CHARACTERS);
  }

  /** Saves at once, so that an interrupted build keeps what it has made. Without an entry, the clip is forgotten. */
  set(name: string, entry: Entry | undefined): Promise<void> {
    const stored = entry && { ...entry, checksum: checksumOf(entry) };
    if (JSON.stringify(stored) === JSON.stringify(this.clips.get(name))) return Promise.resolve();
    if (stored) this.clips.set(name, stored);
    else this.clips.delete(name);
    this.isSaved = false;
    return (this.saving = this.saving.catch(() => {}).then(() => this.save()));
  }

  async keepOnly(names: string[]): Promise<void> {
    const gone = [...this.clips.keys()].filter((name) => !names.includes(name));
    await Promise.all(gone.map((name) => this.set(name, undefined)));
  }

  private async save(): Promise<void> {
    if (this.isSaved) return;
    this.isSaved = true;
    const clips = Object.fromEntries(
      [...this.clips.keys()].sort().map((name) => [name, this.clips.get(name)]),
    );
    const text = `${JSON.stringify({ ...FORMAT, salt: this.salt, clips }, null, 2)}\n`;
    await writeWhole(this.path, Buffer.from(text)).catch(
      (error: Error) => ((this.isSaved = false), Promise.reject(error)),
    );
  }
}

function checksumOf(entry: object): string {
  return createHash('sha256').update(JSON.stringify(entry)).digest('hex').slice(0, 16);
}
