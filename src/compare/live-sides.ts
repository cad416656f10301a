// Opens and closes the live sides of one comparison, and warns of what they cannot show.
import { Replay } from '../clocked-page/index.js';
import type { Delivery } from '../encode/index.js';
import { warnIfVerifying } from '../play/run.js';
import { areaOf, overlap, wholeOf, type Box } from '../system/boxes.js';
import { UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { perSecond } from '../system/rate.js';
import type { BaselineKind } from './baseline/format.js';
import { drawingFor } from './baseline/versions.js';
import type { ComparisonLoop } from './comparison-loop.js';
import { LiveSide } from './live-side.js';
import type { Task } from './report/report.js';

export async function openSides(task: Task, kind: BaselineKind): Promise<LiveSide[]> {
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
  const options = { mustRepeat, harWriter, isAcrossBrowsers, drawing: drawingFor(kind), ignore };
  return Promise.all(requests.map((request, index) => LiveSide.open(request, openers[index]!, options, job)));
}

/** Resolves to the HAR file, if one is saved. */
export async function closeSides(sides: LiveSide[], { comparison, run }: Task): Promise<Delivery[]> {
  for (const selector of comparison.ignore)
    if (!sides.some(({ matched }) => matched.has(selector)))
      run.job.warn('no-match', `--ignore "${selector}" matched nothing.`);
  await Promise.all(sides.map((side) => side.close()));
  await run.releaseBrowsers();
  return run.stageFiles();
}

export function warnOfBlindSpots(
  { pairs }: ComparisonLoop,
  names: string[],
  ignore: string[],
  job: Job,
): void {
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
  if (!pairs[0]) return;
  const { ignored, stores } = pairs[0];
  const whole = wholeOf(stores[0].size);
  const coversAll = (box: Box): boolean =>
    areaOf(overlap(box, whole) ?? { width: 0, height: 0 }) === areaOf(whole);
  if (ignored.length > 0 && ignored.every((boxes) => boxes.some(coversAll)))
    job.warn(
      'blind-comparison',
      `--ignore "${ignore.join('", "')}" covers the whole picture, so nothing was compared.`,
    );
}
