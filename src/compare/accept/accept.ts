import { createReadStream } from 'node:fs';
import { lstat, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { commitAll, type Delivery } from '../../encode/index.js';
import { messageOf, PagereelError, UsageError } from '../../system/errors.js';
import { Job } from '../../system/job.js';
import { shellPath } from '../../system/shell.js';
import { BaselineFolder } from '../baseline/folder.js';
import {
  BASELINE_FILES,
  BaselineError,
  isWellFormed,
  MANIFEST,
  readManifest,
  type Manifest,
} from '../baseline/format.js';
import { placeOf } from '../baseline/places.js';
import { StoredSide } from '../baseline/stored-side.js';
import { nameOf, titleOf, type Listed } from '../many/outcome.js';
import { NEW_BASELINE } from '../report/files.js';
import { pick, readOffers } from './offers.js';
import { isTrusted, isWithin } from './trust.js';

export interface AcceptResult {
  /** Each input whose baseline was renewed, with that baseline's folder. */
  accepted: Array<{ input: string; path: string }>;
  /** The inputs that could not be recorded, and so keep their baselines. */
  failed: string[];
}

/** Makes the recordings in a report the baselines: of the named inputs, or else of all. Either all are written or none. */
export async function acceptReport(
  report: string,
  names: string[],
  givenBaseline: string | undefined,
  signal: AbortSignal,
): Promise<AcceptResult> {
  const { folder, baseline: stored, inputs } = await readOffers(report);
  const picked = names.length > 0 ? pick(inputs, names) : inputs;
  const failed = picked.filter(({ state }) => state === 'failed').map(titleOf);
  if (names.length > 0 && failed.length > 0)
    throw new UsageError(
      `${failed[0]} could not be recorded, so nothing was accepted. Fix it, or leave it out.`,
    );
  const offered = picked.filter(({ state }) => state === 'different' || state === 'new');
  if (offered.length === 0) return { accepted: [], failed };
  const baselines = givenBaseline ?? trusted(stored, inputs);

  const job = new Job({ signal });
  try {
    const [accepted, deliveries] = [new Map<string, AcceptResult['accepted'][0]>(), [] as Delivery[]];
    for (const input of offered) {
      const { path, delivery } = await job.guard(stage(folder, input, baselines, job));
      const key = resolve(path).normalize().toLowerCase();
      if (accepted.has(key)) throw refusal(input, `the report has two recordings for "${path}"`);
      accepted.set(key, { input: titleOf(input), path });
      deliveries.push(delivery);
    }
    job.signal.throwIfAborted();
    commitAll(deliveries);
    return { accepted: [...accepted.values()], failed };
  } finally {
    await job.end();
  }
}

function trusted(baseline: unknown, inputs: Listed[]): string {
  const folders = inputs.map(({ folder }) => folder);
  if (isTrusted(baseline, folders)) return baseline;
  const named = shellPath(String(baseline).slice(0, 200));
  throw new UsageError(
    `The report's baselines were in ${named}, which is not a folder of baselines below this one. Run accept where compare ran, or say where they go with --baseline <folder>.`,
  );
}

/** Copies an input's new baseline aside, next to its place, and checks the copy. */
async function stage(
  report: string,
  input: Listed,
  baselines: string,
  job: Job,
): Promise<{ path: string; delivery: Delivery }> {
  const source = join(report, nameOf(input), NEW_BASELINE);
  try {
    for (const name of BASELINE_FILES) {
      const isFile = (await lstat(join(source, name)).catch(() => undefined))?.isFile();
      if (!isFile || !isWithin(report, source))
        throw new Error(`"${join(source, name)}" is missing, or is a link`);
    }
    const { browser } = await manifestIn(source);
    if (browser !== (input.browser ?? browser)) throw new Error(`"${source}" is from ${browser}`);
    const path = await placeOf(join(baselines, input.folder), browser, input.browser !== null);
    if (!isWithin(baselines, path))
      throw new UsageError(`"${path}" is a link that leads out of "${baselines}", so nothing was accepted.`);
    const target = await BaselineFolder.open(path, job);
    // The content alone is copied, and not the file's mode.
    for (const name of BASELINE_FILES)
      await writeFile(target.stagedPath(name), createReadStream(join(source, name)));
    await playThrough(dirname(target.stagedPath(MANIFEST)), job);
    return { path, delivery: await target.delivery() };
  } catch (error) {
    if (error instanceof BaselineError) throw refusal(input, `"${source}" is damaged`);
    throw error instanceof PagereelError ? error : refusal(input, messageOf(error));
  }
}

async function manifestIn(folder: string): Promise<Manifest> {
  const manifest = await readManifest(folder);
  if (manifest && isWellFormed(manifest)) return manifest;
  throw new Error(`its ${MANIFEST} is damaged`);
}

/** A baseline that cannot be played must never replace one that can. */
async function playThrough(folder: string, job: Job): Promise<void> {
  const part = job.part();
  const side = await StoredSide.open(folder, await manifestIn(folder), [], part);
  while (await side.next()) job.signal.throwIfAborted();
  await part.end();
}

function refusal(input: Listed, reason: string): UsageError {
  return new UsageError(
    `Cannot accept ${titleOf(input)}: ${reason}. No baseline was changed. Download the whole report again, or run compare again.`,
  );
}
