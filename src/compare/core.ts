import { join, parse } from 'node:path';
import { Replay, resolveInput } from '../clocked-page/index.js';
import { writeFailure, type Delivery } from '../encode/index.js';
import type { CompareSettings } from '../options/compare.js';
import type { Caller } from '../play/caller.js';
import type { Request } from '../play/request.js';
import { inRun, warnIfVerifying } from '../play/run.js';
import { Speaker } from '../play/speech/speaker.js';
import { areaOf, overlap, wholeOf, type Box } from '../system/boxes.js';
import { codeOf, UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { frameTime, perSecond } from '../system/rate.js';
import { conditionsOf, environmentWarning, refuseMismatch } from './baseline/conditions.js';
import { BASELINE_FORMAT, isWellFormed, readManifest, unusable, type Manifest } from './baseline/format.js';
import { StoredSide } from './baseline/stored-side.js';
import { BaselineWriter } from './baseline/writer.js';
import { rulesOf } from './baseline/versions.js';
import { LiveSide } from './live-side.js';
import { pairUp } from './pairing.js';
import { ComparisonLoop } from './comparison-loop.js';
import { ReportFolder } from './report/folder.js';
import { reportPage } from './report/page.js';
import { factsOf, namesOf, reportOf, type Task } from './report/report.js';
import { planVideo } from './report/video.js';
import type { CompareResult } from './types.js';

/** Compares one request in two browsers, two requests in one, or one with a baseline. A difference is a result. */
export async function compareRequests(
  first: Request,
  second: Request | undefined,
  comparison: CompareSettings,
  caller: Caller,
): Promise<CompareResult> {
  const { baseline, updateBaseline, out } = comparison;
  const stored = baseline === undefined ? undefined : await readManifest(baseline);
  const manifest = stored && isWellFormed(stored) ? stored : undefined;
  const requests = pairUp(first, second, comparison, manifest);
  if (baseline !== undefined && !manifest && !updateBaseline) throw unusable(baseline, stored);
  const version = manifest && !updateBaseline ? manifest.version : BASELINE_FORMAT.version;
  const baselineFrames = updateBaseline ? undefined : manifest?.frames;
  try {
    return await inRun(second ? [first, second] : [first], caller, async (run) => {
      const timed = await Promise.all(
        requests.map((each) => new Speaker(each, run.job, 'estimated').withLines()),
      );
      const task = {
        run,
        requests: timed.map((each) => ({ ...rulesOf(version).requestFor(each), baselineFrames })),
        hasTwoInputs: second !== undefined,
        comparison,
        redact: caller.redact ?? ((text: string) => text),
        asWritten: caller.asWritten ?? ((text: string) => text),
      };
      return updateBaseline ? storeBaseline(task, baseline!) : compareSides(task, manifest);
    });
  } catch (error) {
    throw codeOf(error) === 'ENOSPC'
      ? writeFailure((updateBaseline ? baseline : out) ?? 'recordings', error)
      : error;
  }
}

async function compareSides(task: Task, manifest: Manifest | undefined): Promise<CompareResult> {
  const { requests, comparison, redact, asWritten, run } = task;
  const { job } = run;
  const { baseline = '', ignore, threshold } = comparison;
  const { settings } = requests[0]!;
  const inputs = await Promise.all(
    requests.map((request) => resolveInput(request.input, request.settings.root)),
  );
  const checkConditions = (browser: typeof settings.browser): void =>
    manifest &&
    refuseMismatch(baseline, manifest, browser, conditionsOf(requests[0]!, manifest.version, asWritten));
  checkConditions(settings.browser);
  const stored = manifest ? [await StoredSide.open(baseline, manifest, ignore.map(asWritten), job)] : [];
  const folder = await ReportFolder.open(
    comparison.out ?? join('recordings', `${plainNameOf(requests[0]!, inputs[0]!, redact)}-comparison`),
    job,
  );
  const plan = await planVideo(folder.videoPath, settings, job);

  const live = await openSides(task, rulesOf(manifest?.version).matchesOldBaselines);
  checkConditions(live[0]!.facts.browser);
  const warning = manifest && environmentWarning(manifest, live[0]!.facts);
  if (warning) job.warn('different-environment', warning);
  const sides = [...stored, ...live];
  const isLenient = sides[0]!.facts.browser !== sides[1]!.facts.browser;
  const hasAlpha = requests.some((request) => request.settings.alpha);
  const tolerance = Math.floor(threshold * 255 + 1e-9);
  const rules = { isLenient, tolerance, scale: settings.captureScale, hasAlpha };
  const names = namesOf(
    sides.map((side) => factsOf(side, redact)),
    manifest !== undefined,
  );
  const isCropped = settings.selector !== undefined;
  const loop = await ComparisonLoop.run(
    { sides, names, rules, isCropped, rate: settings.fps, folder, plan, job },
    run.caller.onProgress,
  );

  const [ranges, others] = await Promise.all([loop.ranges(), closeSides(live, task), loop.video.finish()]);
  warnOfBlindSpots(loop, names, comparison.ignore, job);
  const described = sides.map((side, index) => {
    const { size, frames } = loop.stores[index]!;
    return { name: names[index]!, ...factsOf(side, redact), ...size, frames: frames.length };
  });
  const report = reportOf(task, {
    sides: described,
    frames: loop.frames,
    ranges,
    pictures: folder.pictures,
    oddOneOut: loop.oddOneOut(),
  });
  await folder.write(report, reportPage(report, loop));
  job.signal.throwIfAborted();
  const outputs = await folder.commit(others);
  if (warning && !report.passed) {
    throw new UsageError(
      `${warning} The frames differ, but that may be the reason. Look at ${outputs[0]!.path}, then renew the baseline with --update-baseline.`,
    );
  }
  return { ...report, outputs };
}

/** A folder's name is printed as it is, so it is the scene's if the page's own name is a secret. */
function plainNameOf(
  { file }: Request,
  { url, name, local }: Awaited<ReturnType<typeof resolveInput>>,
  redact: Task['redact'],
): string {
  const page = url.pathname.replace(/\/$/, '').replace(/.*\//, '');
  const isSecret = !local && !redact(`${url.origin}${url.pathname}`).includes(page);
  return file !== undefined && isSecret ? parse(file).name : name;
}

function warnOfBlindSpots({ pairs }: ComparisonLoop, names: string[], ignore: string[], job: Job): void {
  const lines = pairs.flatMap(({ fonts, places: [a, b] }) =>
    [...fonts].map(
      ([families, [one, other]]) => `"${families}" is ${one} in ${names[a]} and ${other} in ${names[b]}`,
    ),
  );
  if (lines.length > 0)
    job.warn(
      'different-fonts',
      `The browsers use different fonts, so their text differs: ${lines.slice(0, 5).join('; ')}. Install the font that the page names first, or have the page load it.`,
    );
  const { ignored, stores } = pairs[0]!;
  const whole = wholeOf(stores[0].size);
  const coversAll = (box: Box): boolean =>
    areaOf(overlap(box, whole) ?? { width: 0, height: 0 }) === areaOf(whole);
  if (ignored.length > 0 && ignored.every((boxes) => boxes.some(coversAll)))
    job.warn(
      'blind-comparison',
      `--ignore "${ignore.join('", "')}" covers the whole picture, so nothing was compared.`,
    );
}

async function storeBaseline(task: Task, folder: string): Promise<CompareResult> {
  const { requests, redact, asWritten, run } = task;
  const { job } = run;
  const writer = await BaselineWriter.open(folder, job);
  const [side] = (await openSides(task)) as [LiveSide];
  for (let frame = await side.next(); frame;) {
    const { total } = frame;
    const ignored = frame.ignored.map(({ selector, boxes }) => ({ selector: asWritten(selector), boxes }));
    [frame] = await Promise.all([side.next(), writer.add({ ...frame, ignored })]);
    run.caller.onProgress?.({ frames: writer.frames, total });
  }
  const [, others] = await Promise.all([
    writer.finish(factsOf(side, redact), conditionsOf(requests[0]!, BASELINE_FORMAT.version, asWritten)),
    closeSides([side], task),
  ]);
  const sides = [{ name: 'Baseline', ...factsOf(side, redact), ...writer.size, frames: writer.frames }];
  const { fps } = requests[0]!.settings;
  const frames = Array.from({ length: writer.frames }, (_, index) => ({
    index,
    time: frameTime(index, fps),
    difference: 0,
  }));
  job.signal.throwIfAborted();
  return {
    ...reportOf(task, { sides, frames, ranges: [], pictures: 0, oddOneOut: null }),
    outputs: await writer.commit(others),
  };
}

async function openSides(task: Task, matchesOldBaselines = false): Promise<LiveSide[]> {
  const { requests, hasTwoInputs, comparison, run } = task;
  const { job } = run;
  const [one, other] = requests.map(({ settings }) => perSecond(settings.fps));
  if (other !== undefined && one !== other)
    throw new UsageError(
      `The two sides have ${one} and ${other} frames a second. Give both one rate with --fps.`,
    );
  const replay = new Replay(job.stack, hasTwoInputs);
  if (
    hasTwoInputs &&
    requests.every(({ settings }) => settings.har !== undefined && settings.har === requests[0]!.settings.har)
  )
    job.warn(
      'blind-comparison',
      'Both sides replay the same --har, whose answers do not depend on cookies or headers.',
    );
  warnIfVerifying(requests[0]!, job);
  const openers = await Promise.all(requests.map((request) => run.openerFor(request, { replay })));
  const isAcrossBrowsers = new Set(openers.map(({ programs }) => programs.browser)).size > 1;
  const [{ harWriter }, { ignore }] = [run, comparison];
  // Only a HAR file can give a baseline and a later run the same timing.
  const mustRepeat =
    comparison.baseline !== undefined && !harWriter && requests[0]!.settings.har === undefined;
  const options = { mustRepeat, harWriter, isAcrossBrowsers, matchesOldBaselines, ignore };
  return Promise.all(requests.map((request, index) => LiveSide.open(request, openers[index]!, options, job)));
}

/** Resolves to the HAR file, if one is saved. */
async function closeSides(sides: LiveSide[], { comparison, run }: Task): Promise<Delivery[]> {
  for (const selector of comparison.ignore)
    if (!sides.some(({ matched }) => matched.has(selector)))
      run.job.warn('no-match', `--ignore "${selector}" matched nothing.`);
  await Promise.all(sides.map((side) => side.close()));
  await run.releaseBrowsers();
  return run.stageFiles();
}
