import { createHash } from 'node:crypto';
import { createReadStream, realpathSync, statSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';

export const MISSING = 'missing';
const DIGEST_CHARACTERS = 32;

/** Names the files around a project as any copy of it would, and tells what is in them. */
export class ProjectFiles {
  private readonly folder: string;
  private readonly realFolder: string;
  private readonly digests = new Map<string, Promise<string>>();

  constructor(folder: string) {
    this.folder = resolve(folder);
    this.realFolder = realpathSync(folder);
  }

  /** Relative to the project's folder, with slashes. The proxy gives paths whose links are resolved, and a scene does not. */
  nameOf(path: string): string {
    const [one, other] = [this.folder, this.realFolder].map((folder) => relative(folder, resolve(path)));
    return (one!.length <= other!.length ? one! : other!).split(sep).join('/') || '.';
  }

  /** The path for a name, as a user would type it. */
  pathOf(name: string): string {
    return relative('.', resolve(this.realFolder, name)) || '.';
  }

  /** Changes when the file is written, appears, goes, or comes to lead elsewhere. It means nothing on another machine. */
  stampOf(name: string): string {
    try {
      const found = statSync(this.pathOf(name), { bigint: true });
      return found.isFile() ? [found.ino, found.size, found.mtimeNs, found.ctimeNs].join() : 'folder';
    } catch {
      return MISSING;
    }
  }

  /** Sums up what is at this name. A link counts with its target's name, which decides what is served beside it. */
  async stateOf(name: string): Promise<string> {
    const stamp = this.stampOf(name);
    if (stamp === MISSING) return stamp;
    const path = this.pathOf(name);
    const key = `${name} ${stamp}`;
    if (!this.digests.has(key))
      this.digests.set(key, stamp === 'folder' ? Promise.resolve(stamp) : digestOfFile(path));
    const real = realpathSync(path);
    const isLinked = real !== join(this.realFolder, name) && real !== resolve(name);
    return `${await this.digests.get(key)}${isLinked ? ` at ${this.nameOf(real)}` : ''}`;
  }

  /** The first of these files that is not as it was. */
  async firstChanged(states: Record<string, string>): Promise<string | undefined> {
    for (const [name, state] of Object.entries(states)) if ((await this.stateOf(name)) !== state) return name;
    return undefined;
  }

  describeChange(name: string, earlier: string): string {
    const isMissing = this.stampOf(name) === MISSING;
    return `${this.pathOf(name)} ${isMissing ? 'is missing' : earlier === MISSING ? 'is new' : 'has changed'}`;
  }
}

export async function digestOfFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  } catch {
    return 'unreadable';
  }
  return hash.digest('hex').slice(0, DIGEST_CHARACTERS);
}
