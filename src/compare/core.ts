import { join } from 'node:path';
import { HarWriter, Replay, resolveInput } from '../clocked-page/index.js';
import { writeFailure } from '../encode/files/file-error.js';
import type { CompareSettings } from '../options/compare.js';
import { jobFor, type Request } from '../record/request.js';
import type { Job } from '../system/job.js';
import { codeOf, UsageError } from '../system/errors.js';
import { frameTime, perSecond } from '../system/rate.js';
import { conditionsOf, environmentWarning, refuseMismatch } from './baseline/conditions.js';
import { damaged, isWellFormed, MANIFEST, readManifest, type Manifest } from './baseline/format.js';
import { StoredSide } from './baseline/stored-side.js';
import { BaselineWriter } from './baseline/writer.js';
import { LiveSide } from './live-side.js';
import { pairUp } from './pairing.js';
import { areaOf, overlap, wholeOf, type Box } from './pixels/boxes.js';
import { ComparisonLoop } from './comparison-loop.js';
import { ReportFolder } from './report/folder.js';
import { reportPage } from './report/page.js';
import { factsOf, namesOf, reportOf, type Run } from './report/report.js';
import { planVideo } from './report/video.js';
import type { CompareCallbacks, CompareResult } from './types.js';

/** Compares one request in two browsers, two requests in one, or one with a baseline. A difference is a result. */
export async function compareRequests(
  first: Request,
  second: Request | undefined,
  comparison: CompareSettings,
  callbacks: CompareCallbacks,
): Promise<CompareResult> {
  const { baseline, updateBaseline, out } = comparison;
  const stored = baseline === undefined ? undefined : readManifest(baseline);
  const manifest = stored && isWellFormed(stored) ? stored : undefined;
  const requests = pairUp(first, second, comparison, manifest);
  if (baseline !== undefined && !manifest && !updateBaseline) {
    if (stored) throw damaged(baseline, `${MANIFEST} is incomplete`);
    throw new UsageError(`There is no readable baseline in "${baseline}". Make one with --update-baseline.`);
  }
  const job = jobFor(callbacks, {
    ...first,
    notices: [first, second].flatMap((each) => each?.notices ?? []),
  });
  const run: Run = {
    requests,
    hasTwoInputs: second !== undefined,
    comparison,
    job,
    onProgress: callbacks.onProgress,
    redact: callbacks.redact ?? ((text) => text),
  };
  try {
    run.harWriter = await HarWriter.open(first.settings, job);
    for (const request of second ? [first, second] : [first])
      await job.guard(Promise.resolve(request.startServer?.(job)));
    return await job.guard(updateBaseline ? storeBaseline(run, baseline!) : compareSides(run, manifest));
  } catch (error) {
    throw codeOf(error) === 'ENOSPC'
      ? writeFailure((updateBaseline ? baseline : out) ?? 'recordings', error)
      : error;
  } finally {
    await job.end();
  }
}

async function compareSides(run: Run, manifest: Manifest | undefined): Promise<CompareResult> {
  const { requests, comparison, job, redact } = run;
  const { baseline = '', ignore, threshold } = comparison;
  const { settings } = requests[0]!;
  const inputs = await Promise.all(
    requests.map((request) => resolveInput(request.input, request.settings.root)),
  );
  const checkConditions = (browser: typeof settings.browser): void =>
    manifest && refuseMismatch(baseline, manifest, browser, conditionsOf(requests[0]!, redact));
  checkConditions(settings.browser);
  const stored = manifest ? [await StoredSide.open(baseline, manifest, ignore.map(redact), job)] : [];
  const folder = new ReportFolder(comparison.out ?? join('recordings', `${inputs[0]!.name}-comparison`), job);
  const plan = await planVideo(folder.videoPath, settings, job);

  const live = await openSides(run);
  checkConditions(live[0]!.facts.browser);
  const warning = manifest && environmentWarning(manifest, live[0]!.facts);
  if (warning) job.warn('different-environment', warning);
  const sides = [...stored, ...live];
  const isLenient = sides[0]!.facts.browser !== sides[1]!.facts.browser;
  for (const side of live) side.findsText = isLenient;
  const hasAlpha = requests.some((request) => request.settings.alpha);
  const rules = {
    isLenient,
    tolerance: Math.floor(threshold * 255 + 1e-9),
    scale: settings.captureScale,
    hasAlpha,
  };
  const names = namesOf(
    sides.map((side) => factsOf(side, redact)),
    manifest !== undefined,
  );
  const isCropped = settings.selector !== undefined;
  const loop = await ComparisonLoop.run(
    { sides, names, rules, isCropped, rate: settings.fps, folder, plan, job },
    run.onProgress,
  );

  const [ranges] = await Promise.all([loop.ranges(), loop.video.finish(), closeSides(live, run)]);
  warnOfBlindSpots(loop, names, comparison.ignore, job);
  const described = sides.map((side, index) => {
    const { size, frames } = loop.stores[index]!;
    return { name: names[index]!, ...factsOf(side, redact), ...size, frames: frames.length };
  });
  const report = reportOf(run, {
    sides: described,
    frames: loop.frames,
    ranges,
    pictures: folder.pictures,
    oddOneOut: loop.oddOneOut(),
  });
  await folder.write(report, reportPage(report, loop));
  job.signal.throwIfAborted();
  const outputs = folder.commit();
  if (warning && !report.passed) {
    throw new UsageError(
      `${warning} The frames differ, but that may be the reason. Look at ${outputs[0]!.path}, then renew the baseline with --update-baseline.`,
    );
  }
  return { ...report, outputs };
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

async function storeBaseline(run: Run, folder: string): Promise<CompareResult> {
  const { requests, job, redact } = run;
  const writer = new BaselineWriter(folder, job);
  const [side] = (await openSides(run)) as [LiveSide];
  for (let frame = await side.next(); frame;) {
    const { total } = frame;
    const ignored = frame.ignored.map(({ selector, boxes }) => ({ selector: redact(selector), boxes }));
    [frame] = await Promise.all([side.next(), writer.add({ ...frame, ignored })]);
    run.onProgress?.({ frames: writer.frames, total });
  }
  await Promise.all([
    writer.finish(factsOf(side, redact), conditionsOf(requests[0]!, redact)),
    closeSides([side], run),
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
    ...reportOf(run, { sides, frames, ranges: [], pictures: 0, oddOneOut: null }),
    outputs: writer.commit(),
  };
}

function openSides({ requests, hasTwoInputs, comparison, job, harWriter }: Run): Promise<LiveSide[]> {
  const [one, other] = requests.map(({ settings }) => perSecond(settings.fps));
  if (other !== undefined && one !== other)
    throw new UsageError(
      `The two sides have ${one} and ${other} frames a second. Give both one rate with --fps.`,
    );
  const replay = requests.length > 1 ? new Replay(job.stack, hasTwoInputs) : undefined;
  if (
    hasTwoInputs &&
    requests.every(({ settings }) => settings.har !== undefined && settings.har === requests[0]!.settings.har)
  )
    job.warn(
      'blind-comparison',
      'Both sides replay the same --har, whose answers do not depend on cookies or headers.',
    );
  const hasCommonFonts = new Set(requests.map(({ settings }) => settings.browser)).size > 1;
  return Promise.all(
    requests.map((request) =>
      LiveSide.open(request, comparison.ignore, job, { replay, harWriter }, hasCommonFonts),
    ),
  );
}

async function closeSides(sides: LiveSide[], { comparison, job, harWriter }: Run): Promise<void> {
  for (const selector of comparison.ignore)
    if (!sides.some(({ matched }) => matched.has(selector)))
      job.warn('no-match', `--ignore "${selector}" matched nothing.`);
  await Promise.all(sides.map((side) => side.close()));
  await harWriter?.commit();
}
