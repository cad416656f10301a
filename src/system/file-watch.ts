import { statSync } from 'node:fs';
import { resolve } from 'node:path';

/** Notices saved files by asking, which also works for editors that replace a file, and on network drives. */
export class FileWatch {
  private readonly stamps = new Map<string, string>();

  /** The file need not exist yet. */
  readonly add = (path: string): void => {
    if (!this.stamps.has(resolve(path))) this.stamps.set(resolve(path), stampOf(path));
  };

  /** The absolute paths of the files that have changed since they were added or last taken. */
  takeChanged(): string[] {
    return [...this.stamps].flatMap(([path, before]) => {
      this.stamps.set(path, stampOf(path));
      return this.stamps.get(path) === before ? [] : [path];
    });
  }
}

function stampOf(path: string): string {
  try {
    const stats = statSync(path);
    // A folder changes with every file that is written in it.
    return stats.isDirectory() ? 'folder' : `${stats.mtimeMs} ${stats.size}`;
  } catch {
    return '';
  }
}
