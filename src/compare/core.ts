import { join, parse } from 'node:path';
import { resolveInput } from '../clocked-page/index.js';
import { commitAll, writeFailure } from '../encode/index.js';
import type { CompareSettings } from '../options/compare.js';
import type { Caller } from '../play/caller.js';
import type { Request } from '../play/request.js';
import { inRun, type Run } from '../play/run.js';
import { Speaker } from '../play/speech/speaker.js';
import { codeOf, UsageError } from '../system/errors.js';
import { frameTime } from '../system/rate.js';
import { fromHere } from './accept/trust.js';
import { conditionsOf, environmentWarning, refuseMismatch } from './baseline/conditions.js';
import { BaselineFolder } from './baseline/folder.js';
import {
  BaselineError,
  isWellFormed,
  NEWEST_KIND,
  readManifest,
  unusable,
  type Manifest,
} from './baseline/format.js';
import { placeOf } from './baseline/places.js';
import { Renewal } from './baseline/renewal.js';
import { StoredSide } from './baseline/stored-side.js';
import { rulesOf } from './baseline/versions.js';
import { BaselineWriter } from './baseline/writer.js';
import { ComparisonLoop } from './comparison-loop.js';
import { DocumentPacker } from './document/stored.js';
import type { LiveSide } from './live-side.js';
import { closeSides, openSides, warnOfBlindSpots } from './live-sides.js';
import { pairUp } from './pairing.js';
import { acceptAdvice, acceptCommand, ADVICE } from './report/advice.js';
import { ReportFolder } from './report/folder.js';
import { reportPage } from './report/page.js';
import { factsOf, namesOf, reportOf, sceneOf, type Listing, type Task } from './report/report.js';
import { planVideo } from './report/video.js';
import type { CompareResult } from './types.js';

/** A report was written, but its baseline was missing, or was made in a way that leaves a difference in doubt. */
export class DoubtfulBaseline extends UsageError {
  constructor(
    readonly reason: string,
    readonly result: CompareResult,
  ) {
    super(`${reason} Look at ${result.outputs[0]!.path}. ${result.advice}`);
  }
}

/**
 * Compares one request in two browsers, two requests in one, or one with a baseline. A difference is a result.
 * One of many has a `listing`. If its baseline is of no use, it is recorded all the same, so that it can be accepted.
 */
export async function compareRequests(
  first: Request,
  second: Request | undefined,
  given: CompareSettings,
  caller: Caller,
  listing?: Listing,
): Promise<CompareResult> {
  const browser = given.browsers?.[0] ?? first.settings.browser;
  const baseline = given.baseline && (listing ? given.baseline : await placeOf(given.baseline, browser));
  const comparison = { ...given, baseline };
  const found = baseline === undefined ? undefined : await readManifest(baseline);
  const manifest = found && isWellFormed(found) ? found : undefined;
  const requests = pairUp(first, second, comparison, manifest);
  const { updateBaseline, out } = comparison;
  if (baseline !== undefined && !manifest && !updateBaseline && !listing) throw unusable(baseline, found);

  const perform = async (run: Run): Promise<CompareResult> => {
    const timed = await Promise.all(
      requests.map((each) => new Speaker(each, run.job, 'estimated').withLines()),
    );
    const taskFor = (stored?: Manifest): Task => ({
      ...{ run, comparison, listing, hasTwoInputs: second !== undefined },
      requests: timed.map((each) => ({
        ...rulesOf(stored?.version).requestFor(each),
        baselineFrames: stored?.frames,
      })),
      redact: caller.redact ?? ((text) => text),
      asWritten: caller.asWritten ?? ((text) => text),
    });
    if (baseline === undefined) return compareSides(taskFor());
    if (updateBaseline) return storeBaseline(taskFor(), baseline);
    let stored: StoredSide;
    try {
      if (!manifest) throw unusable(baseline, found);
      stored = await openStored(taskFor(manifest), manifest);
    } catch (error) {
      if (!listing || !(error instanceof BaselineError)) throw error;
      throw new DoubtfulBaseline(error.problem, await compareSides(taskFor()));
    }
    return compareSides(taskFor(manifest), stored);
  };
  try {
    return await inRun(second ? [first, second] : [first], caller, perform);
  } catch (error) {
    throw codeOf(error) === 'ENOSPC'
      ? writeFailure((updateBaseline ? baseline : out) ?? 'recordings', error)
      : error;
  }
}

/** The report's folder if `--out` names none. It is printed as it is, so it is the scene's if the page's own name is a secret. */
export async function usualOut({ file, input, settings }: Request, redact: Task['redact']): Promise<string> {
  const { url, name, local } = await resolveInput(input, settings.root);
  const page = url.pathname.replace(/\/$/, '').replace(/.*\//, '');
  const isSecret = !local && !redact(`${url.origin}${url.pathname}`).includes(page);
  return join('recordings', `${file !== undefined && isSecret ? parse(file).name : name}-comparison`);
}

function openStored({ requests, comparison, asWritten, run }: Task, manifest: Manifest): Promise<StoredSide> {
  const { baseline = '', ignore } = comparison;
  const conditions = conditionsOf(requests[0]!, manifest.version, asWritten);
  refuseMismatch(baseline, manifest, requests[0]!.settings.browser, conditions);
  return StoredSide.open(baseline, manifest, ignore.map(asWritten), run.job);
}

/** With `--baseline` and no `stored` side, the report shows the live side alone. */
async function compareSides(task: Task, stored?: StoredSide): Promise<CompareResult> {
  const { requests, comparison, redact, asWritten, run, listing } = task;
  const { job } = run;
  const { baseline, ignore, threshold } = comparison;
  const { settings } = requests[0]!;
  const manifest = stored?.manifest;
  await Promise.all(requests.map((request) => resolveInput(request.input, request.settings.root)));
  const out = comparison.out ?? (await usualOut(requests[0]!, redact));
  const folder = await ReportFolder.open(out, job);
  const plan = await planVideo(folder.videoPath, settings, job);

  const kind = manifest ?? NEWEST_KIND;
  const conditions = conditionsOf(requests[0]!, kind.version, asWritten);
  const live = await openSides(task, kind);
  if (manifest) refuseMismatch(baseline!, manifest, live[0]!.facts.browser, conditions);
  const warning = manifest && environmentWarning(manifest, live[0]!.facts);
  if (warning) job.warn('different-environment', warning);
  const sides = stored ? [stored, ...live] : live;
  const isLenient = new Set(sides.map(({ facts }) => facts.browser)).size > 1;
  const hasAlpha = requests.some((request) => request.settings.alpha);
  const tolerance = Math.floor(threshold * 255 + 1e-9);
  const rules = { isLenient, tolerance, scale: settings.captureScale, hasAlpha };
  const scenes = [...(stored ? [null] : []), ...requests.map((request) => sceneOf(request, redact))];
  const describe = (): Parameters<typeof namesOf>[0] =>
    sides.map((side, place) => ({ ...factsOf(side, redact), scene: scenes[place]! }));
  const names = namesOf(describe(), baseline !== undefined);
  const isCropped = settings.selector !== undefined;
  const renewal = baseline === undefined ? undefined : new Renewal(live[0]!, stored, redact);
  const loop = await ComparisonLoop.run(
    { sides, names, rules, isCropped, rate: settings.fps, folder, plan, renewal, job },
    run.caller.onProgress,
  );

  const [ranges, others] = await Promise.all([loop.ranges(), closeSides(live, task), loop.video.finish()]);
  warnOfBlindSpots(loop, names, ignore, job);
  const described = describe().map((facts, place) => {
    const { size, frames } = loop.stores[place]!;
    return { name: names[place]!, ...facts, ...size, frames: frames.length };
  });
  const { frames, passed } = loop;
  const report = reportOf(task, {
    ...{ passed, sides: described, frames, ranges, pictures: folder.pictures, oddOneOut: loop.oddOneOut() },
    baseline: baseline === undefined ? null : fromHere(listing?.renewal?.place ?? baseline),
    advice: passed ? null : adviceFor(task, out, !stored),
  });
  if (renewal && !passed) {
    const writer = new BaselineWriter((name) => folder.newBaselinePath(name), asWritten);
    await job.guard(renewal.writeFrames(loop.stores.at(-1)!, writer));
    await writer.finish(factsOf(live[0]!, redact), kind, conditions);
  }
  await folder.write(report, reportPage(report, loop, listing && redact(listing.title)));
  job.signal.throwIfAborted();
  const result = { ...report, outputs: await folder.commit(others) };
  if (warning && !passed)
    throw new DoubtfulBaseline(`${warning} The frames differ, but that may be the reason.`, result);
  return result;
}

function adviceFor(
  { comparison: { baseline }, hasTwoInputs, listing }: Task,
  out: string,
  isNew: boolean,
): string {
  if (baseline === undefined) return hasTwoInputs ? ADVICE.betweenInputs : ADVICE.betweenBrowsers;
  return acceptAdvice(listing?.renewal?.command ?? acceptCommand(out, baseline, [''])(), isNew);
}

async function storeBaseline(task: Task, path: string): Promise<CompareResult> {
  const { requests, redact, asWritten, run } = task;
  const { job } = run;
  const folder = await BaselineFolder.open(path, job);
  const writer = new BaselineWriter((name) => folder.stagedPath(name), asWritten);
  const packer = new DocumentPacker(redact);
  const [side] = (await openSides(task, NEWEST_KIND)) as [LiveSide];
  for (let frame = await side.next(); frame;) {
    const { total } = frame;
    const document = packer.pack(await side.describe());
    [frame] = await Promise.all([side.next(), writer.add(frame.raster, { ...frame, document })]);
    run.caller.onProgress?.({ frames: writer.frames, total });
  }
  const [, others] = await Promise.all([
    writer.finish(
      factsOf(side, redact),
      NEWEST_KIND,
      conditionsOf(requests[0]!, NEWEST_KIND.version, asWritten),
    ),
    closeSides([side], task),
  ]);
  const facts = { ...factsOf(side, redact), scene: sceneOf(requests[0]!, redact) };
  const sides = [{ name: 'Baseline', ...facts, ...writer.size, frames: writer.frames }];
  const { fps } = requests[0]!.settings;
  const frames = Array.from({ length: writer.frames }, (_, index) => ({
    index,
    time: frameTime(index, fps),
    difference: 0,
  }));
  const delivery = await folder.delivery();
  job.signal.throwIfAborted();
  commitAll([delivery, ...others]);
  const nothing = { ranges: [], pictures: 0, oddOneOut: null, advice: null };
  return {
    ...reportOf(task, { passed: true, sides, frames, ...nothing, baseline: fromHere(path) }),
    outputs: folder.outputs(),
  };
}
