import { Option as Flag, type Command } from 'commander';
import { flagOf, parseOption } from '../options/parse.js';
import { integer, type OptionGroup } from '../options/value.js';
import type { Request } from '../play/request.js';
import type { ReadStep } from '../play/steps/index.js';
import { flagStep } from '../scene/read-steps.js';

export const PORT = {
  value: integer(0, 65_535),
  argument: 'number',
  help: 'the port to listen on (default: a free one)',
};

export function portOf(given: string | undefined): number {
  return Number(parseOption('port', PORT, given) ?? 0);
}

/** Adds a flag for each option. Values stay text; the options schema checks them. */
export function addFlags(command: Command, groups: Record<string, OptionGroup>): void {
  for (const [title, group] of Object.entries(groups)) {
    for (const [name, { short, argument, help, value, default: preset }] of Object.entries(group)) {
      const usage = `${short ? `-${short}, ` : ''}${flagOf(name)}${argument ? ` <${argument}>` : ''}`;
      const isShown = typeof preset === 'string' || typeof preset === 'number';
      const flag = new Flag(usage, isShown ? `${help} (default: ${preset})` : help).helpGroup(`${title}:`);
      // Commander would take --no-sandbox for the opposite of an option "sandbox".
      flag.negate = false;
      if (value.repeats) flag.argParser((text, earlier: string[] | undefined) => [...(earlier ?? []), text]);
      command.addOption(flag);
    }
  }
}

export function addOutputFlag(command: Command, help: string): void {
  command.option('-o, --output <file>', help, (file, earlier?: string[]) => [...(earlier ?? []), file]);
}

export function addPrintingFlags(command: Command): void {
  command
    .optionsGroup('Running:')
    .option('--json', 'print the result to stdout as JSON')
    .option('--quiet', 'print only warnings and errors')
    .option('--verbose', 'print requests, programs and stack traces too');
}

/** Notes --wait-for and --click as they come, and makes the function that gives a request's set-up that order. */
export function setUpOrderOf(command: Command): (request: Request) => Request {
  const given: ReadStep[] = [];
  command.on('option:wait-for', (selector: string) => given.push(flagStep('waitFor', selector)));
  command.on('option:click', (selector: string) => given.push(flagStep('click', selector)));
  return (request) => {
    const ordered = [...request.setup.filter(({ flag }) => !flag), ...given];
    // If one of the two is still a scene's key, only one flag was given, and the keys' order holds.
    return ordered.length === request.setup.length ? { ...request, setup: ordered } : request;
  };
}
