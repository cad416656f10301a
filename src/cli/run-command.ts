import type { Command } from 'commander';
import { GROUPS } from '../options/schema.js';
import { checkRequest, recordRequest } from '../record/record.js';
import type { Request } from '../record/request.js';
import { UsageError } from '../system/errors.js';
import { addFlags, addOutputFlag, addPrintingFlags } from './flags.js';
import { printResult, reporterFor, type OutputFlags } from './reporter.js';
import { readScene } from './scenes.js';
import { printLine } from './terminal.js';

interface RunFlags extends OutputFlags {
  check?: boolean;
  cursor?: boolean;
  output?: string[];
}

export function addRunCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('run')
    .description('record scenes; flags override what the files say')
    .argument('<scene...>', 'YAML files')
    .optionsGroup('Scenes:')
    .option('--check', 'only look for mistakes')
    .option('--no-cursor', 'draw no cursor');
  addOutputFlag(command, "write this instead of the scene's output");
  addFlags(command, GROUPS);
  addPrintingFlags(command);

  command.action(async (files: string[], flags: RunFlags) => {
    const { json, quiet, verbose, check, cursor, ...options } = flags;
    if (options.output && files.length > 1)
      throw new UsageError('--output needs a single scene, or each would replace the last.');
    const requests = await readAll(files, { ...options, ...(cursor === false && { cursor }) });
    for (const [index, request] of requests.entries()) {
      const callbacks = reporterFor(flags, signal);
      if (!check) printResult(await recordRequest(request, callbacks), flags);
      else
        await checkRequest(request, callbacks).then(
          () => quiet || printLine(`${files[index]} has no mistakes.`),
        );
    }
  });
}

/** Nothing is recorded until every file has been read, so that all mistakes come at once. */
async function readAll(files: string[], overrides: object): Promise<Request[]> {
  const results = await Promise.allSettled(files.map((file) => readScene(file, overrides)));
  const errors = results.flatMap((result): unknown[] =>
    result.status === 'rejected' ? [result.reason] : [],
  );
  const unexpected = errors.find((error) => !(error instanceof UsageError));
  if (unexpected) throw unexpected as Error;
  if (errors.length > 0)
    throw new UsageError([...new Set(errors.map((error) => (error as Error).message))].join('\n'));
  return results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
}
