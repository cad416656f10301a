// What each rival is asked to do, as bench/speed.js passes it.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export const task = JSON.parse(process.argv[2]);
export const X264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-crf', '17', '-pix_fmt', 'yuv420p'];
export const SANDBOX_FLAGS = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

/** Loads a package from the folder in which the peers are installed. */
export function importPeer(name) {
  return import(pathToFileURL(createRequire(join(task.peers, 'package.json')).resolve(name)));
}
