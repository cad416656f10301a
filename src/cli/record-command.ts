import type { Command } from 'commander';
import { describeFormats } from '../encode/index.js';
import { isJourneyFile } from '../journeys/file-kinds.js';
import { GROUPS } from '../options/schema.js';
import { recordRequest } from '../record/record.js';
import { readRequest } from '../scene/request.js';
import { UsageError } from '../system/errors.js';
import { shellPath } from '../system/shell.js';
import { addFlags, addOutputFlag, addPrintingFlags, setUpOrderOf } from './flags.js';
import { printResult, reporterFor, type OutputFlags } from './reporter.js';

const EXAMPLES = `
Examples:
  pagereel https://example.com/ site.mp4 --duration 10 --size 1280x720
  pagereel logo.svg logo.gif logo.webm --width 480 --alpha
  pagereel ./dist app.mp4 --browser firefox --click "#start" --hide ".banner"`;

export function addRecordCommand(program: Command, signal: AbortSignal): Command {
  const command = program
    .command('record', { isDefault: true })
    .description('record a page or an SVG (the default command)')
    .argument('<input>', 'a URL, an HTML file, a folder with an index.html, or an SVG')
    .argument(
      '[output...]',
      'files to write; the extension picks the format (default: recordings/<name>.mp4)',
    )
    .addHelpText('after', recordHelpFooter);
  addOutputFlag(command, 'an output, given as a flag');
  addFlags(command, GROUPS);
  addPrintingFlags(command);
  const inOrder = setUpOrderOf(command);

  return command.action(
    async (input: string, named: string[], flags: OutputFlags & { output?: string[] }) => {
      const { json, quiet, verbose, ...options } = flags;
      if (await isJourneyFile(input))
        throw new UsageError(
          `"${input}" is not a page. To play its steps, use: pagereel run ${shellPath(input)}`,
        );
      const output = [...named, ...(flags.output ?? [])];
      const request = inOrder(await readRequest({ ...options, input, output }));
      printResult(await recordRequest(request, reporterFor(flags, signal)), flags);
    },
  );
}

export function recordHelpFooter(): string {
  return `\n${describeFormats()}\n${EXAMPLES}`;
}
