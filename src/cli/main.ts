#!/usr/bin/env node
import { CommanderError } from 'commander';
import { InterruptedError, messageOf, PagereelError, UsageError } from '../system/errors.js';
import { createProgram } from './program.js';
import { printError } from './terminal.js';

const EXIT = { failed: 1, usage: 2, interrupted: 130 };
const LONGEST_STOP_MS = 10_000;

const interruption = new AbortController();
// Some waits cannot be aborted, such as that for a pipe which was given as a file.
interruption.signal.addEventListener('abort', () =>
  setTimeout(() => process.exit(report(new InterruptedError())), LONGEST_STOP_MS).unref(),
);
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  // A second signal does not wait for the orderly stop; the exit hooks still clean up.
  process.on(signal, () =>
    interruption.signal.aborted ? process.exit(EXIT.interrupted) : interruption.abort(),
  );
}
// A closed pipe, as after `| head`, is no reason to lose a recording.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
// Before 20.18.3, Node warns of the way in which sharp imports its package.json. A user can do nothing about that.
const warningPrinters = process.listeners('warning');
process.removeAllListeners('warning').on('warning', (warning) => {
  if (!warning.message.startsWith('Importing JSON modules'))
    for (const print of warningPrinters) print(warning);
});
process.on('uncaughtException', (error) => process.exit(report(error)));

try {
  await createProgram(interruption.signal).parseAsync();
} catch (error) {
  process.exitCode = report(error);
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.usage;
  const isVerbose = process.argv.includes('--verbose');
  const hint = error instanceof PagereelError || isVerbose ? '' : ' (--verbose shows where)';
  printError(`${messageOf(error)}${hint}`, isVerbose ? error : undefined);
  if (error instanceof InterruptedError) return EXIT.interrupted;
  return error instanceof UsageError ? EXIT.usage : EXIT.failed;
}
