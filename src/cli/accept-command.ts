import type { Command } from 'commander';
import { COMPARE } from '../options/compare.js';
import { parseGroup } from '../options/parse.js';
import { addFlags } from './flags.js';
import type { OutputFlags } from './reporter.js';
import { printJson, printLine } from './terminal.js';

const OPTIONS = {
  baseline: {
    ...COMPARE.baseline,
    help: 'the folder that compare was given (default: the one in the report)',
  },
};

const EXAMPLES = `
Examples:
  pagereel accept report
  pagereel accept report scenes/login.yaml
  pagereel accept ~/Downloads/report --baseline baselines`;

export function addAcceptCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('accept')
    .description('renew baselines from the report of a comparison, with no browser')
    .argument('<report>', 'the folder that compare wrote')
    .argument('[name...]', 'only these inputs, stories or browsers')
    .addHelpText('after', EXAMPLES);
  addFlags(command, { Options: OPTIONS });
  command.option('--json', 'print the result to stdout as JSON').option('--quiet', 'print only errors');

  command.action(async (report: string, names: string[], flags: OutputFlags) => {
    const { acceptReport } = await import('../compare/accept/accept.js');
    const result = await acceptReport(report, names, parseGroup(OPTIONS, flags).baseline, signal);
    if (flags.json) printJson(result);
    if (flags.quiet) return;
    for (const { input, path } of result.accepted) printLine(`${input}: Wrote the baseline ${path}`);
    for (const input of result.failed) printLine(`${input}: Not accepted, because it could not be recorded`);
    printLine(
      result.accepted.length > 0 ? 'Commit the baselines to keep them.' : 'There is nothing to accept.',
    );
  });
}
