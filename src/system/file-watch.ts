import { statSync } from 'node:fs';
import { resolve } from 'node:path';

/** Detects changed files by polling, which also works on network drives and with editors that replace a file. */
export class FileWatch {
  private readonly stamps = new Map<string, string>();

  /** The file need not exist yet. */
  readonly add = (path: string): void => {
    if (!this.stamps.has(resolve(path))) this.stamps.set(resolve(path), stampOf(path));
  };

  /** The absolute paths of the files that have changed since they were added, or since the last call. */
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
    // Ignore a folder's modification time, which changes whenever a file is created in it.
    return stats.isDirectory() ? 'folder' : `${stats.mtimeMs} ${stats.size}`;
  } catch {
    return '';
  }
}
