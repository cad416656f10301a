import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { counted, headlineOf, rangeLines } from '../compare/report/wording.js';
import type { CompareResult } from '../compare/types.js';
import { COMPARE, type CompareSettings } from '../options/compare.js';
import { parseGroup } from '../options/parse.js';
import { GROUPS } from '../options/schema.js';
import type { Caller } from '../play/caller.js';
import type { Request } from '../play/request.js';
import { UsageError } from '../system/errors.js';
import { addFlags, addPrintingFlags, setUpOrderOf } from './flags.js';
import { expandPatterns } from '../system/patterns.js';
import { EXIT_DIFFERENT, reporterFor, type OutputFlags } from './reporter.js';
import { readInputOrScene } from './scenes.js';
import { formatBytes, printError, printJson, printLine, secrets, showStatus } from './terminal.js';

const MOST_PRINTED_RANGES = 8;

const EXAMPLES = `
Exits with 0 if the sides match, and with 3 if they differ.

Examples:
  pagereel compare page.html --browsers chrome,firefox --out report
  pagereel compare https://staging.example.com/ https://example.com/ --ignore ".advert"
  pagereel compare demo.yaml --baseline baselines/demo --update-baseline
  pagereel compare --each scenes/*.yaml --baseline baselines --out report`;

interface CompareFlags extends OutputFlags {
  each?: boolean;
}

export function addCompareCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('compare')
    .description('compare two browsers, two inputs, or an input and its baseline, frame by frame')
    .argument(
      '<input>',
      'a URL, an HTML file, a folder, an SVG, a scene, a Playwright trace or a Recorder flow',
    )
    .argument('[other-input...]', 'a second one, to compare with the first in one browser')
    .option('--each', 'compare each input by itself, and write one index, JUnit XML and Markdown')
    .addHelpText('after', EXAMPLES);
  // --draft would spoil the exact pixels, and naming the elements that differ needs one browser for each side.
  const { draft: _draft, ...Picture } = GROUPS.Picture;
  const { workers: _workers, verify: _verify, ...Running } = GROUPS.Running;
  const { Time, Visitor, Page } = GROUPS;
  addFlags(command, { Compare: COMPARE, Time, Picture, Visitor, Page, Running });
  addPrintingFlags(command);
  command.addOption(new Option('--output <folder>').hideHelp());
  command.on('option:output', (folder: string) => command.setOptionValue('out', folder));
  const inOrder = setUpOrderOf(command);

  command.action(async (one: string, more: string[], flags: CompareFlags) => {
    const [input = one, ...others] = await expandPatterns([one, ...more]);
    const { json, quiet, verbose, each, ...rest } = flags;
    const options = Object.fromEntries(
      Object.entries(rest).filter(([name]) => !(name in COMPARE) && name !== 'output'),
    );
    // Either flag replaces both keys of a scene, as stored baselines have it.
    const noSetUp = ('click' in flags || 'waitFor' in flags) && { click: [], waitFor: [] };
    // A scene's own outputs are not written, so they must not shape the frames.
    const read = async (typed: string): Promise<Request> =>
      inOrder(await readInputOrScene(typed, { ...noSetUp, ...options, splitAlpha: false }));
    const comparison = parseGroup(COMPARE, flags);
    const { updateBaseline, baseline } = comparison;
    const caller = reporterFor(flags, signal);
    if (each ?? others.length > 1) {
      const requests = new Map<string, Request>();
      for (const typed of [input, ...others]) requests.set(typed, await read(typed));
      return runEach(requests, comparison, caller, flags);
    }
    const [other] = others;
    const [first, second] = [await read(input), other === undefined ? undefined : await read(other)];
    const { compareRequests } = await import('../compare/core.js');
    const result = await compareRequests(first, second, comparison, caller);
    showStatus('');
    if (!quiet) (updateBaseline ? baselineSummary(result, baseline!) : summaryOf(result)).forEach(printLine);
    if (json) printJson(result);
    if (!result.passed) process.exitCode = EXIT_DIFFERENT;
  });
}

async function runEach(
  requests: Map<string, Request>,
  comparison: CompareSettings,
  caller: Caller,
  { json, quiet }: OutputFlags,
): Promise<void> {
  const [{ compareEach }, { headlineOfAll }] = await Promise.all([
    import('../compare/many/many.js'),
    import('../compare/many/summaries.js'),
  ]);
  const { passed, outcomes, outputs } = await compareEach(
    requests,
    comparison,
    caller,
    ({ input, name, result, problem }) => {
      showStatus('');
      if (!result) return printError(`${input}: ${problem}`);
      const [first, ...rest] = comparison.updateBaseline
        ? baselineSummary(result, join(comparison.baseline!, name))
        : summaryOf(result).slice(0, -1);
      if (!quiet) [`${input}: ${first}`, ...rest].forEach(printLine);
    },
  );
  for (const { path } of outputs) secrets.keep(path);
  if (!quiet && outputs[0]) printLine(`${headlineOfAll(outcomes)}. Report: ${outputs[0].path}`);
  if (json) printJson({ passed, inputs: outcomes.map(({ error: _error, ...outcome }) => outcome), outputs });
  const errors = outcomes.flatMap(({ error }) => error ?? []);
  if (!passed)
    process.exitCode = errors.some((error) => error instanceof UsageError)
      ? 2
      : errors.length > 0
        ? 1
        : EXIT_DIFFERENT;
}

function summaryOf(result: CompareResult): string[] {
  secrets.keep(result.outputs[0]!.path);
  const lines = rangeLines(result, MOST_PRINTED_RANGES).map((line) => `  ${line}`);
  return [
    `${headlineOf(result)}${result.passed ? '.' : ':'}`,
    ...lines,
    `Report: ${result.outputs[0]!.path}`,
  ];
}

function baselineSummary({ sides, outputs }: CompareResult, folder: string): string[] {
  secrets.keep(folder);
  const { frames, width, height, browser } = sides[0]!;
  const bytes = outputs.reduce((sum, output) => sum + output.bytes, 0);
  return [
    `Wrote the baseline ${folder} (${formatBytes(bytes)}): ${counted(frames)}, ${width}x${height}, ${browser}`,
  ];
}
