import type { Command } from 'commander';
import { BUILD } from '../options/build.js';
import { GROUPS } from '../options/schema.js';
import { UsageError } from '../system/errors.js';
import { buildReporter, printBuild } from './build-reporter.js';
import { addFlags, addPrintingFlags } from './flags.js';
import { EXIT_DIFFERENT, type OutputFlags } from './reporter.js';
import { printJson, secrets } from './terminal.js';

const EXAMPLES = `
Examples:
  pagereel build
  pagereel build checkout --force
  pagereel build --check`;

export function addBuildCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('build')
    .description('make the clips of pagereel.yaml that are out of date; flags override what the files say')
    .argument('[name...]', 'only these scenes or clips')
    .addHelpText('after', EXAMPLES);
  const workers = {
    ...GROUPS.Running.workers,
    help: "clips to make at once (default: by cores, or a Grid's free slots)",
  };
  addFlags(command, { Build: BUILD, ...GROUPS, Running: { ...GROUPS.Running, workers } });
  addPrintingFlags(command);

  command.action(async (names: string[], flags: OutputFlags & { check?: boolean }) => {
    const { json, quiet, verbose, ...options } = flags;
    const { buildProject } = await import('../project/build.js');
    const result = await buildProject({ ...options, names }, buildReporter(flags, signal)).catch(
      (error: unknown) => {
        // A project's mistakes have hidden their own secrets.
        if (error instanceof UsageError) secrets.keep(error.message);
        throw error;
      },
    );
    printBuild(result, flags);
    if (json) printJson({ ...result, clips: result.clips.map(({ error: _error, ...clip }) => clip) });
    const errors = result.clips.flatMap(({ error }) => error ?? []);
    if (errors.length > 0) process.exitCode = errors.some((error) => error instanceof UsageError) ? 2 : 1;
    else if (!result.passed) process.exitCode = EXIT_DIFFERENT;
  });
}
