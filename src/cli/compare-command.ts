import { dirname } from 'node:path';
import { Option, type Command } from 'commander';
import type { Entry } from '../compare/many/entry.js';
import { titleOf, type Outcome } from '../compare/many/outcome.js';
import { counted, headlineOf, rangeLines } from '../compare/report/wording.js';
import type { CompareResult } from '../compare/types.js';
import { COMPARE, EACH, type CompareSettings, type EachSettings } from '../options/compare.js';
import { parseGroup } from '../options/parse.js';
import { GROUPS } from '../options/schema.js';
import type { Caller } from '../play/caller.js';
import { UsageError, type PagereelError } from '../system/errors.js';
import { expandPatterns } from '../system/patterns.js';
import { addFlags, addPrintingFlags, setUpOrderOf } from './flags.js';
import { EXIT_DIFFERENT, reporterFor, type OutputFlags } from './reporter.js';
import {
  formatBytes,
  printError,
  printJson,
  printLine,
  secrets,
  showStatus,
  withoutSecrets,
} from './terminal.js';

const MOST_PRINTED_RANGES = 8;

const EXAMPLES = `
Exits with 0 if the sides match, and with 3 if they differ.

Examples:
  pagereel compare page.html --browsers chrome,firefox --out report
  pagereel compare https://staging.example.com/ https://example.com/ --ignore ".advert"
  pagereel compare demo.yaml --baseline baselines/demo --update-baseline
  pagereel compare --each scenes/*.yaml --baseline baselines --out report
  pagereel compare --storybook storybook-static --baseline baselines --out report`;

interface CompareFlags extends OutputFlags {
  each?: boolean;
}

export function addCompareCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('compare')
    .description('compare two browsers, two inputs, or an input and its baseline, frame by frame')
    .argument(
      '[input]',
      'a URL, an HTML file, a folder, an SVG, a scene, a Playwright trace or a Recorder flow',
    )
    .argument('[other-input...]', 'a second one, to compare with the first in one browser')
    .option('--each', 'compare each input, or each scene of the project, by itself, and write one index')
    .addHelpText('after', EXAMPLES);
  // --draft would spoil the exact pixels, and naming the elements that differ needs one browser for each side.
  const { draft: _draft, ...Picture } = GROUPS.Picture;
  const { workers: _workers, verify: _verify, ...Running } = GROUPS.Running;
  const { Time, Visitor, Page } = GROUPS;
  addFlags(command, { Compare: { ...COMPARE, ...EACH }, Time, Picture, Visitor, Page, Running });
  addPrintingFlags(command);
  command.addOption(new Option('--output <folder>').hideHelp());
  command.on('option:output', (folder: string) => command.setOptionValue('out', folder));
  const inOrder = setUpOrderOf(command);

  command.action(async (one: string | undefined, more: string[], flags: CompareFlags) => {
    const { json, quiet, verbose, each, ...rest } = flags;
    const options = Object.fromEntries(
      Object.entries(rest).filter(([name]) => !(name in COMPARE || name in EACH) && name !== 'output'),
    );
    const places = parseGroup(EACH, flags);
    const comparison = { ...parseGroup(COMPARE, flags), workers: places.workers };
    const reporter = reporterFor(flags, signal);
    // Every story is one long wait, which is no news.
    const caller = places.storybook === undefined ? reporter : { ...reporter, onWaiting: undefined };
    const typed = one === undefined ? [] : [one, ...more];
    const isMany = each ?? (places.storybook ?? places.project) !== undefined;
    const inputs = isMany ? typed : await expandPatterns(typed);
    const { listEntries, readCompared } = await import('../compare/many/list-entries.js');
    if (isMany || inputs.length > 2) {
      const sources = { ...places, browsers: comparison.browsers, inputs, options, secrets };
      const list = async (): Promise<Entry[]> =>
        (await listEntries(sources, caller)).map((entry) =>
          entry.request ? { ...entry, request: inOrder(entry.request) } : entry,
        );
      return runEach(list, comparison, caller, flags);
    }
    const [input, other] = inputs;
    if (input === undefined)
      throw new UsageError(
        'Give an input to compare, or --each for the scenes of pagereel.yaml, or --storybook.',
      );
    const first = inOrder(await readCompared(input, options, secrets));
    const second = other === undefined ? undefined : inOrder(await readCompared(other, options, secrets));
    const [{ compareRequests, usualOut }, { browsersFor }, { namesOf }] = await Promise.all([
      import('../compare/core.js'),
      import('../compare/baseline/places.js'),
      import('../compare/many/names.js'),
    ]);
    if (!second && (await browsersFor(first, comparison)).length > 0) {
      // The one input's baselines are those of the folder itself.
      const entry = { ...namesOf([input]).get(input)!, folder: '', formerFolder: '', request: first };
      const out = comparison.out ?? (await usualOut(first, withoutSecrets));
      return runEach(() => Promise.resolve([entry]), { ...comparison, out }, caller, flags);
    }
    const result = await compareRequests(first, second, comparison, caller);
    showStatus('');
    if (!quiet) summaryOf(result, comparison).forEach(printLine);
    if (!quiet && !comparison.updateBaseline) printEnd('Report', result);
    if (json) printJson(result);
    if (!result.passed) process.exitCode = EXIT_DIFFERENT;
  });
}

async function runEach(
  list: () => Promise<Entry[]>,
  comparison: CompareSettings & Pick<EachSettings, 'workers'>,
  caller: Caller,
  { json, quiet }: OutputFlags,
): Promise<void> {
  const [{ compareEntries }, { headlineOfAll }] = await Promise.all([
    import('../compare/many/many.js'),
    import('../compare/many/summaries.js'),
  ]);
  const errors: PagereelError[] = [];
  const print = (outcome: Outcome, error?: PagereelError): void => {
    const [title, { result, problem }] = [titleOf(outcome), outcome];
    if (error) errors.push(error);
    if (problem !== undefined) printError(`${title}: ${problem}`);
    if (!result || quiet) return;
    const [first, ...rest] = summaryOf(result, comparison);
    [`${title}: ${first}`, ...rest].forEach(printLine);
  };
  const all = await compareEntries(list, comparison, caller, print);
  showStatus('');
  for (const { path } of all.outputs) secrets.keep(path);
  if (!quiet && all.outputs[0]) printEnd(`${headlineOfAll(all.inputs)}. Report`, all);
  if (json) printJson(all);
  if (!all.passed)
    process.exitCode = errors.some((error) => error instanceof UsageError)
      ? 2
      : errors.length > 0
        ? 1
        : EXIT_DIFFERENT;
}

function summaryOf(result: CompareResult, { updateBaseline }: CompareSettings): string[] {
  const { sides, outputs } = result;
  const path = updateBaseline ? dirname(outputs[0]!.path) : outputs[0]!.path;
  secrets.keep(path);
  if (!updateBaseline) {
    const lines = rangeLines(result, MOST_PRINTED_RANGES).map((line) => `  ${line}`);
    return [`${headlineOf(result)}${lines.length > 0 ? ':' : '.'}`, ...lines];
  }
  const { frames, width, height, browser } = sides[0]!;
  const bytes = outputs.reduce((sum, output) => sum + output.bytes, 0);
  return [
    `Wrote the baseline ${path} (${formatBytes(bytes)}): ${counted(frames)}, ${width}x${height}, ${browser}`,
  ];
}

function printEnd(start: string, { outputs, advice }: Pick<CompareResult, 'outputs' | 'advice'>): void {
  printLine(`${start}: ${outputs[0]!.path}`);
  if (advice === null) return;
  secrets.keep(advice);
  printLine(advice);
}
