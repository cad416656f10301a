import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import type { BrowserName } from '../../options/browsers.js';
import type { CompareSettings, EachSettings } from '../../options/compare.js';
import type { Caller, Progress } from '../../play/caller.js';
import type { Request } from '../../play/request.js';
import { sideBySide, type Ending, type Task } from '../../play/side-by-side.js';
import { UsageError, type PagereelError } from '../../system/errors.js';
import { Job } from '../../system/job.js';
import { fromHere } from '../accept/trust.js';
import { MANIFEST } from '../baseline/format.js';
import { browsersFor, placeOf } from '../baseline/places.js';
import { compareRequests, DoubtfulBaseline } from '../core.js';
import { refuseLoneUpdate, refuseOnePath } from '../pairing.js';
import { acceptCommand, ADVICE } from '../report/advice.js';
import type { CompareResult } from '../types.js';
import type { Entry } from './entry.js';
import { IndexFolder } from './index-folder.js';
import type { Names } from './names.js';
import { nameOf, titleOf, type Outcome } from './outcome.js';

export interface CompareEachResult {
  passed: boolean;
  /** One for each input, or with a baseline for each browser, one for each input and browser. */
  inputs: Outcome[];
  /** What to do next, unless all passed. */
  advice: string | null;
  /** The index and the summaries. */
  outputs: CompareResult['outputs'];
}

/** One comparison: of an entry, and if each browser has a baseline, in one browser. */
interface Check {
  entry: Entry;
  browser: BrowserName | null;
}

/**
 * Compares each input by itself, in a folder of its own. One that fails does not stop the others. `list` gives the
 * inputs, and is called once the last run's summaries are gone.
 */
export async function compareEntries(
  list: () => Promise<Entry[]>,
  { workers, ...given }: CompareSettings & Pick<EachSettings, 'workers'>,
  caller: Caller,
  onOutcome?: (outcome: Outcome, error?: PagereelError) => void,
): Promise<CompareEachResult> {
  const comparison = { ...given, out: given.out ?? join('recordings', 'comparisons') };
  const { out, baseline, updateBaseline } = comparison;
  const job = new Job();
  try {
    const index = updateBaseline ? undefined : await IndexFolder.open(out, job);
    refuseLoneUpdate(comparison);
    const entries = await list();
    if (entries.length === 0)
      throw new UsageError('There is nothing to compare. Give inputs, or list scenes in the project.');
    const checks = (await Promise.all(entries.map((entry) => checksOf(entry, comparison)))).flat();
    const folders = entries.map(({ folder }) => folder);
    const accept = baseline === undefined ? undefined : acceptCommand(out, baseline, folders);

    const outcomes = new Map<Check, Outcome>();
    const progress = progressOfAll(checks.length, caller);
    const end = (check: Check, ending: Ending<CompareResult>, seconds = 0): void => {
      outcomes.set(check, outcomeOf(check, ending, seconds, caller));
      onOutcome?.(outcomes.get(check)!, ending.error);
    };
    const tasks = checks.flatMap((check): Array<Task<CompareResult>> => {
      const { request, error } = check.entry;
      if (error) return (end(check, { error }), []);
      let began = 0;
      const run = (shared: Caller): Promise<CompareResult> => {
        began = performance.now();
        return runCheck(check, comparison, { ...shared, onProgress: progress(check) }, accept);
      };
      const browsers = baseline ? 1 : (comparison.browsers?.length ?? 2);
      const onEnd = (ending: Ending<CompareResult>): void =>
        end(check, ending, (performance.now() - began) / 1000);
      return [{ request: inBrowser(request, check.browser), browsers, run, onEnd }];
    });
    // Each run writes the HAR file anew, with the pages so far, and would undo one that ended just before it.
    const savesHar = tasks.some(({ request }) => request.settings.saveHar !== undefined);
    await sideBySide(tasks, caller, savesHar ? 1 : workers);

    const inputs = checks.map((check) => outcomes.get(check)!);
    const advice = adviceOn(inputs, accept?.());
    const summary = {
      outcomes: inputs,
      advice,
      baseline: baseline === undefined ? null : fromHere(baseline),
    };
    const outputs = (await index?.commit(summary)) ?? [];
    return { passed: inputs.every(({ state }) => state === 'match'), inputs, advice, outputs };
  } finally {
    await job.end();
  }
}

async function checksOf(entry: Entry, comparison: CompareSettings): Promise<Check[]> {
  const { baseline } = comparison;
  if (!entry.request || baseline === undefined) return [{ entry, browser: null }];
  try {
    const browsers = await browsersFor(entry.request, comparison, join(baseline, entry.folder));
    if (browsers.length > 0) refuseOnePath(entry.request);
    return (browsers.length > 0 ? browsers : [null]).map((browser) => ({ entry, browser }));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return [{ entry: { ...entry, request: undefined, error }, browser: null }];
  }
}

function inBrowser(request: Request, browser: BrowserName | null): Request {
  return browser ? { ...request, settings: { ...request.settings, browser } } : request;
}

async function runCheck(
  { entry, browser }: Check,
  comparison: CompareSettings & { out: string },
  caller: Caller,
  accept: ((name: string) => string) | undefined,
): Promise<CompareResult> {
  const { out, baseline, updateBaseline } = comparison;
  const [request, { label, folder }] = [inBrowser(entry.request!, browser), entry];
  const [name, title] = [nameOf({ folder, browser }), titleOf({ input: label, browser })];
  const browsers = browser ? [browser] : comparison.browsers;
  const own: Caller = {
    ...caller,
    onWarning: ({ code, message }) => caller.onWarning?.({ code, message: `${title}: ${message}` }),
  };
  const settings = { ...comparison, browsers, out: updateBaseline ? undefined : join(out, name) };
  if (baseline === undefined) return compareRequests(request, undefined, settings, own, { title });
  const place = await placeOf(
    join(baseline, folder),
    browsers?.[0] ?? request.settings.browser,
    browser !== null,
  );
  const stored = (!browser && formerPlace(baseline, entry, updateBaseline)) || place;
  const listing = { title, renewal: { place, command: accept!(name) } };
  return compareRequests(request, undefined, { ...settings, baseline: stored }, own, listing);
}

/** A baseline under its former name is read from there, and takes its new name when it is renewed. */
function formerPlace(
  parent: string,
  { folder, formerFolder }: Names,
  isRenewed: boolean,
): string | undefined {
  const [path, former] = [join(parent, folder), join(parent, formerFolder)];
  if (existsSync(path) || !existsSync(join(former, MANIFEST))) return undefined;
  if (!isRenewed) return former;
  try {
    renameSync(former, path);
  } catch {
    // The new baseline is written all the same, and is found first.
  }
  return undefined;
}

function outcomeOf(
  { entry, browser }: Check,
  { result: compared, error }: Ending<CompareResult>,
  seconds: number,
  { redact = (text) => text }: Caller,
): Outcome {
  const { typed, label, folder, formerFolder } = entry;
  const result = error instanceof DoubtfulBaseline ? error.result : compared;
  // What was typed, and the name that was once made of it, may hold a password.
  let problem = (error instanceof DoubtfulBaseline ? error.reason : error?.message)?.replaceAll(typed, label);
  if (formerFolder !== folder) problem = problem?.replaceAll(formerFolder, `<the former name of ${folder}>`);
  const isNew = result?.sides.length === 1;
  const state = !result ? 'failed' : result.passed ? 'match' : isNew ? 'new' : 'different';
  const name = nameOf({ folder, browser });
  return { input: label, name, folder, browser, state, seconds, result, problem: problem && redact(problem) };
}

function adviceOn(outcomes: Outcome[], command: string | undefined): string | null {
  const changed = outcomes.filter(({ state }) => state === 'different' || state === 'new');
  if (changed.length === 0) return null;
  if (command === undefined) return ADVICE.betweenBrowsers;
  return `If ${changed.length > 1 ? 'the changes are' : 'the change is'} intended, run: ${command}`;
}

/** Makes the listener of each check, so that the caller hears of the frames of all together. */
function progressOfAll(count: number, { onProgress }: Caller): (check: Check) => Caller['onProgress'] {
  const latest = new Map<Check, Progress>();
  return (check) => (progress) => {
    const all = [...latest.set(check, progress).values()];
    const sumOf = (key: 'frames' | 'total'): number => all.reduce((sum, each) => sum + each[key], 0);
    const total = Math.round((sumOf('total') * count) / all.length);
    onProgress?.({ frames: sumOf('frames'), total, isEstimate: true });
  };
}
