import { createReadStream } from 'node:fs';
import { appendFile, lstat, readdir, stat, truncate } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Job } from '../../system/job.js';
import { END_CHUNK, textChunk } from '../pipe/png.js';
import type { Move } from './commit.js';
import type { Destination } from './destination.js';
import { frameOfName, nameOfFrame, type Numbering } from './numbering.js';

/** Ends each PNG that pagereel writes, to mark it as safe to delete. An image editor drops the mark when it saves. */
const SIGNED_END = Buffer.concat([textChunk('Software', 'pagereel'), END_CHUNK]);

/** The moves that put the staged frames in place, and remove pagereel's leftovers from a longer sequence. */
export async function sequenceMoves(
  job: Job,
  { given, path }: Destination,
  numbering: Numbering,
  staging: string,
  frames: number,
): Promise<Move[]> {
  const folder = dirname(path);
  const moves: Move[] = [];
  for (let index = 0; index < frames; index++) {
    const from = join(staging, `${index}.png`);
    await job.guard(sign(from));
    moves.push({ from, to: join(folder, nameOfFrame(numbering, index)) });
  }
  const foreign: string[] = [];
  for (const name of await readdir(folder).catch(() => [])) {
    if ((frameOfName(numbering, name) ?? -1) < frames) continue;
    if (await isSigned(join(folder, name))) moves.push({ from: undefined, to: join(folder, name) });
    else foreign.push(name);
  }
  if (moves.length > frames) job.log(`Removing ${moves.length - frames} older frames of "${given}".`);
  if (foreign.length > 0) {
    job.warn(
      'stale-files',
      `"${given}" also matches older files that are not part of this recording (${foreign.length}, ` +
        `such as "${foreign.sort()[0]}"). Remove them, or record into an empty folder.`,
    );
  }
  return moves;
}

async function sign(path: string): Promise<void> {
  await truncate(path, (await stat(path)).size - END_CHUNK.length);
  await appendFile(path, SIGNED_END);
}

async function isSigned(path: string): Promise<boolean> {
  const stats = await lstat(path);
  if (!stats.isFile() || stats.size < SIGNED_END.length) return false;
  const ending = await buffer(createReadStream(path, { start: stats.size - SIGNED_END.length })).catch(
    () => undefined,
  );
  return ending?.equals(SIGNED_END) ?? false;
}
