import { Option, type Command } from 'commander';
import { counted, headlineOf, whatOf, whenOf } from '../compare/report/wording.js';
import type { CompareResult } from '../compare/types.js';
import { COMPARE, type ComparisonOptions } from '../options/compare.js';
import { parseGroup } from '../options/parse.js';
import { GROUPS } from '../options/schema.js';
import type { Request } from '../record/request.js';
import { addFlags, addPrintingFlags, collectSetUp } from './flags.js';
import { EXIT_DIFFERENT, reporterFor, type OutputFlags } from './reporter.js';
import { readInputOrScene } from './scenes.js';
import { formatBytes, printJson, printLine, showStatus, withoutSecrets } from './terminal.js';

const MOST_PRINTED_RANGES = 8;
const LONGEST_PRINTED_SELECTOR = 80;

const EXAMPLES = `
Exits with 0 if the two sides match, and with 3 if they differ.

Examples:
  pagereel compare page.html --browsers chrome,firefox --out report
  pagereel compare https://staging.example.com/ https://example.com/ --ignore ".advert"
  pagereel compare demo.yaml --baseline baselines/demo --update-baseline`;

export function addCompareCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('compare')
    .description('compare two browsers, two inputs, or an input and its baseline, frame by frame')
    .argument('<input>', 'a URL, an HTML file, a folder, an SVG or a scene')
    .argument('[other-input]', 'a second one, to compare with the first in one browser')
    .addHelpText('after', EXAMPLES);
  // A comparison needs exact pixels, and one browser a side to name the elements that differ.
  const { draft: _draft, ...Picture } = GROUPS.Picture;
  const { workers: _workers, verify: _verify, ...Running } = GROUPS.Running;
  addFlags(command, {
    Compare: COMPARE,
    Time: GROUPS.Time,
    Picture,
    Visitor: GROUPS.Visitor,
    Page: GROUPS.Page,
    Running,
  });
  addPrintingFlags(command);
  command.addOption(new Option('--output <folder>').hideHelp());
  command.on('option:output', (folder: string) => command.setOptionValue('out', folder));
  const setUp = collectSetUp(command);

  command.action(async (input: string, other: string | undefined, flags: ComparisonOptions & OutputFlags) => {
    Reflect.deleteProperty(flags, 'output');
    const { json, quiet, verbose, browsers, out, threshold, ignore, baseline, updateBaseline, ...options } =
      flags;
    const read = async (typed: string): Promise<Request> => {
      // A scene's own outputs are not written, so they must not shape the frames.
      const request = await readInputOrScene(typed, { ...options, splitAlpha: false });
      return setUp.length > 0 ? { ...request, setUp } : request;
    };
    const comparison = parseGroup(COMPARE, flags);
    const [first, second] = [await read(input), other === undefined ? undefined : await read(other)];
    const { compareRequests } = await import('../compare/core.js');
    const callbacks = { ...reporterFor(flags, signal), redact: withoutSecrets };
    const result = await compareRequests(first, second, comparison, callbacks);
    showStatus('');
    if (!quiet) (updateBaseline ? baselineSummary(result, baseline!) : summaryOf(result)).forEach(printLine);
    if (json) printJson(result);
    if (!result.passed) process.exitCode = EXIT_DIFFERENT;
  });
}

function summaryOf(result: CompareResult): string[] {
  const { ranges, outputs } = result;
  const lines = ranges.slice(0, MOST_PRINTED_RANGES).map((range) => {
    const element = range.element ? `${range.element.slice(-LONGEST_PRINTED_SELECTOR)}, ` : '';
    return `  ${whenOf(range)}: ${element}${whatOf(range, result)}`;
  });
  if (ranges.length > lines.length) lines.push(`  and ${ranges.length - lines.length} more`);
  return [`${headlineOf(result)}${result.passed ? '.' : ':'}`, ...lines, `Report: ${outputs[0]!.path}`];
}

function baselineSummary({ sides, outputs }: CompareResult, folder: string): string[] {
  const { frames, width, height, browser } = sides[0]!;
  const bytes = outputs.reduce((sum, output) => sum + output.bytes, 0);
  return [
    `Wrote the baseline ${folder} (${formatBytes(bytes)}): ${counted(frames)}, ${width}x${height}, ${browser}`,
  ];
}
