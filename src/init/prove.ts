import { setTimeout as sleep } from 'node:timers/promises';
import type { BrowserName } from '../options/browsers.js';
import type { Caller } from '../play/caller.js';
import { inRun } from '../play/run.js';
import { problemWithUpload } from '../play/steps/upload.js';
import type { Repeat } from '../proxy/index.js';
import { readRequest, type RecordOptions } from '../scene/request.js';
import { InterruptedError, messageOf } from '../system/errors.js';
import {
  describeGaps,
  gapsBetween,
  isOfField,
  NO_NOISE,
  noiseIn,
  type Gap,
  type Noise,
} from './outline-difference.js';
import { replayScene, SAMPLE_SECONDS, type Replayed } from './replay-scene.js';
import type { Playable } from './step-list.js';
import type { Visit } from './watch-user.js';

/** How long each page gets to come to rest after the last step, as when a notice fades away. */
const SETTLING_SECONDS = 6;
/** The second replay starts this much later by the page's calendar, which changes any clock in it. */
const LATER_MS = 127_000;
const PACE = { fps: 15, refresh: 30 };

export type Proof =
  /** `seconds` is how long after the last step the replay got there. `browser` is set if only that one does. */
  | { outcome: 'same'; seconds: number; browser?: BrowserName }
  | { outcome: 'different'; entry: number; reason: string }
  | { outcome: 'unknown'; reason: string };

/** Replays the steps against the answers that the user's page got, and compares the end with the page that they left. */
export async function prove(
  options: RecordOptions,
  steps: Playable[],
  visit: Visit,
  caller: Caller,
): Promise<Proof> {
  const obstacle = await obstacleTo(steps, visit);
  if (obstacle) return { outcome: 'unknown', reason: obstacle };
  const settledAt = performance.now() + SETTLING_SECONDS * 1000;
  const used: BrowserName[] = [];
  const proof = await proveIn(options, steps, visit, caller, settledAt, used);
  if (proof.outcome !== 'different' || used.includes(visit.browser!)) return proof;
  // Browsers lay a page out differently, so a click by position may hold only in the user's own kind.
  const { browser } = visit;
  const own = await proveIn({ ...options, browser }, steps, visit, caller, settledAt, used);
  return own.outcome === 'same' ? { ...own, browser } : proof;
}

/** Adds the browser that it plays in to `used`. By `settledAt`, the user's page has had time to come to rest. */
async function proveIn(
  options: RecordOptions,
  steps: Playable[],
  visit: Visit,
  caller: Caller,
  settledAt: number,
  used: BrowserName[],
): Promise<Proof> {
  const request = await readRequest({ ...options, ...PACE });
  const isSettled = (ends: string[][]): boolean => ends.length * SAMPLE_SECONDS >= SETTLING_SECONDS;
  const fits = (end: string[], noise = NO_NOISE): boolean =>
    [visit.ends[0]!, visit.ends.at(-1)!].some((left) => gapsBetween(left, end, noise).length === 0);

  return inRun([request], caller, async (run): Promise<Proof> => {
    const site = visit.answers.newRepeat();
    const replayed = await replayScene(
      run,
      request,
      steps,
      site,
      (ends) => !isSettled(ends) && !fits(ends.at(-1)!),
    );
    const { ends, failure, browser } = replayed;
    used.push(browser);
    const hidden = site.sentOtherBody ? differentField(steps, replayed) : undefined;
    if (hidden) return hidden;
    if (!failure && fits(ends.at(-1)!)) return { outcome: 'same', seconds: ends.length * SAMPLE_SECONDS };

    let noise = NO_NOISE;
    if (!failure) {
      const date = new Date(Date.now() + LATER_MS).toISOString();
      const other = await readRequest({ ...options, ...PACE, seed: 1, date });
      const again = await replayScene(
        run,
        other,
        steps,
        visit.answers.newRepeat(),
        (each) => !isSettled(each),
      );
      // The later half of each wait, when what the last step began is over.
      const late = [ends, again.ends].flatMap((each) => each.slice(each.length / 2));
      noise = noiseIn(ends.at(-1)!, late);
      await run.job.guard(sleep(Math.max(0, settledAt - performance.now())));
      if (ends.some((end) => fits(end, noise))) return { outcome: 'same', seconds: 0 };
    }
    if (site.neededSocket)
      return { outcome: 'unknown', reason: 'the page needs a WebSocket, whose messages are not kept' };
    return firstDifference(steps, replayed, visit.ends.at(-1)!, noise, site);
  }).catch((error: unknown) => {
    const reason =
      error instanceof InterruptedError
        ? 'the replay was interrupted'
        : `the replay could not run: ${messageOf(error).replace(/\.$/, '')}`;
    return { outcome: 'unknown', reason };
  });
}

async function obstacleTo(steps: Playable[], { ends }: Visit): Promise<string | undefined> {
  if (ends.length === 0) return 'that needs the Finish button, with the page still showing';
  if (steps.some(({ lacksSecret }) => lacksSecret)) return 'a password was lost when the tab was reloaded';
  for (const { step } of steps)
    if (step.name === 'upload' && (await problemWithUpload(step.given.files as string[])))
      return 'the files that it uploads are not beside it';
  return undefined;
}

/** For each step, how the pages differed after it. Undefined where that is not known. */
function gapsAfter(steps: Playable[], { outlines }: Replayed, noise: Noise): Array<Gap[] | undefined> {
  return steps.slice(1).map(({ entry, before }) => {
    const replay = outlines.get(entry);
    return before && replay && gapsBetween(before, replay, noise);
  });
}

/** A form that was filled in differently still gets the user's answer, after which the pages look the same. */
function differentField(steps: Playable[], replayed: Replayed): Proof | undefined {
  const ofFields = gapsAfter(steps, replayed, NO_NOISE).map((gaps) => gaps?.filter(isOfField) ?? []);
  const index = ofFields.findIndex((gaps, at) => gaps.length > 0 && steps[at]!.step.name === 'type');
  return index < 0
    ? undefined
    : { outcome: 'different', entry: steps[index]!.entry, reason: describeGaps(ofFields[index]!) };
}

/** Goes back from the end, for as long as the pages differed in a way that lasted. */
function firstDifference(
  steps: Playable[],
  replayed: Replayed,
  left: string[],
  noise: Noise,
  { refused }: Repeat,
): Proof {
  const { failure, ends } = replayed;
  const all = gapsAfter(steps, replayed, noise);
  let index = failure ? steps.findIndex(({ entry }) => entry === failure.entry) : steps.length - 1;
  let gaps = failure ? undefined : gapsBetween(left, ends.at(-1)!, noise);
  for (let at = index - 1; at >= 0; at--) {
    if (!all[at]) continue;
    const later = new Set(gaps?.flatMap(({ missing, extra }) => [...missing, ...extra]));
    // What only one page shows, and only for a moment, comes from where the pointers were. A changed clock has digits alone.
    const lasting = all[at]!.filter(({ missing, extra }) => {
      const lines = [...missing, ...extra];
      return (
        lines.some((line) => later.has(line)) ||
        (missing.length > 0 && extra.length > 0 && !lines.every((line) => /\d:\d\d/.test(line)))
      );
    });
    if (lasting.length === 0) break;
    [index, gaps] = [at, lasting];
  }
  const request = refused[0] ? ` The replay also asked for ${refused[0]}, which your page did not.` : '';
  return {
    outcome: 'different',
    entry: steps[index]!.entry,
    reason: (gaps ? describeGaps(gaps) : failure!.reason) + request,
  };
}
