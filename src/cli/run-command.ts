import type { Command } from 'commander';
import { GROUPS } from '../options/schema.js';
import { checkRequest, recordRequest } from '../record/record.js';
import type { Request } from '../record/request.js';
import { UsageError } from '../system/errors.js';
import { readUserBytes } from '../system/user-files.js';
import { addFlags, addOutputFlag, addPrintingFlags } from './flags.js';
import { printResult, reporterFor, type OutputFlags } from './reporter.js';
import { readScene } from './scenes.js';
import { printLine } from './terminal.js';
import { watchScenes, type RunListeners } from './watch.js';

interface RunFlags extends OutputFlags {
  check?: boolean;
  watch?: boolean;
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
    .option('--watch', 'record again whenever the scene or a local file of its page changes')
    .option('--no-cursor', 'draw no cursor');
  addOutputFlag(command, "write this instead of the scene's output");
  addFlags(command, GROUPS);
  addPrintingFlags(command);

  command.action(async (files: string[], flags: RunFlags) => {
    const { json, quiet, verbose, check, watch, cursor, ...options } = flags;
    if (options.output && files.length > 1)
      throw new UsageError('--output needs a single scene, or each would replace the last.');
    const overrides = { ...options, ...(cursor === false && { cursor }) };
    const perform = async (file: string, request: Request, listeners: RunListeners): Promise<void> => {
      const callbacks = reporterFor(flags, listeners.signal);
      const { audio, har, storageState } = request.settings;
      for (const path of [audio, har, storageState]) if (path) listeners.onFile?.(path);
      for (const path of request.outputs) listeners.onOutput?.(path);
      if (check)
        return checkRequest(request, callbacks).then(
          () => void (quiet || printLine(`${file} has no mistakes.`)),
        );
      const result = await recordRequest(request, callbacks);
      for (const { path } of result.outputs) listeners.onOutput?.(path);
      printResult(result, flags);
    };
    if (watch) {
      for (const file of files) await readUserBytes('a scene', file);
      return watchScenes(
        files,
        async (file, listeners) =>
          perform(file, await readScene(file, overrides, listeners.onFile), listeners),
        signal,
      );
    }
    for (const [index, request] of (await readAll(files, overrides)).entries())
      await perform(files[index]!, request, { signal });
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
