import type { Command } from 'commander';
import type { KeptScene } from '../changes/kept-scene.js';
import { GROUPS } from '../options/schema.js';
import { inBatch, type Batch } from '../play/batch.js';
import type { Request } from '../play/request.js';
import { checkRequest, recordRequest } from '../record/record.js';
import { UsageError } from '../system/errors.js';
import { readUserBytes } from '../system/user-files.js';
import { addFlags, addOutputFlag, addPrintingFlags, setUpOrderOf } from './flags.js';
import { expandPatterns } from '../system/patterns.js';
import { printResult, reporterFor, type OutputFlags } from './reporter.js';
import { readScene, refuseFolder } from './scenes.js';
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
    .argument(
      '<scene...>',
      'YAML files, Playwright traces, Recorder flows, or patterns such as scenes/*.yaml',
    )
    .optionsGroup('Scenes:')
    .option('--check', 'only look for mistakes')
    .option('--watch', 'record again whenever the scene or a local file of its page changes')
    .option('--no-cursor', 'draw no cursor');
  addOutputFlag(command, "write this instead of the scene's output");
  addFlags(command, GROUPS);
  addPrintingFlags(command);
  const inOrder = setUpOrderOf(command);

  command.action(async (typed: string[], flags: RunFlags) => {
    const files = [...new Set(await expandPatterns(typed))];
    const { json, quiet, verbose, check, watch, cursor, ...options } = flags;
    if (options.output && files.length > 1)
      throw new UsageError('--output needs a single scene, or each would replace the last.');
    const overrides = { ...options, ...(cursor === false && { cursor }) };
    const perform = async (
      file: string,
      request: Request,
      listeners: RunListeners,
      batch?: Batch,
      kept?: KeptScene,
    ): Promise<void> => {
      const caller = { ...reporterFor(flags, listeners.signal), onFile: listeners.onFile, batch };
      const { audio, har, harMocks, storageState } = request.settings;
      for (const path of [audio?.file, har, harMocks, storageState]) if (path) listeners.onFile?.(path);
      for (const path of request.outputs) listeners.onOutput?.(path);
      if (check)
        return checkRequest(request, caller).then(
          () => void (quiet || printLine(`${file} has no mistakes.`)),
        );
      const result = await recordRequest(inOrder(request), kept?.callerFor(request, caller) ?? caller);
      for (const { path } of result.outputs) listeners.onOutput?.(path);
      printResult(result, flags);
    };
    if (watch) {
      for (const file of files) await refuseFolder(file).then(() => readUserBytes('a scene', file));
      const { KeptScene } = await import('../changes/kept-scene.js');
      return inBatch((batch, job) => {
        const kept = new Map(files.map((file) => [file, new KeptScene(job)]));
        const run = async (file: string, listeners: RunListeners): Promise<void> =>
          perform(file, await readScene(file, overrides, listeners.onFile), listeners, batch, kept.get(file));
        return watchScenes(files, run, signal);
      });
    }
    const requests = await readAll(files, overrides);
    // By itself, a recording stops its browser while ffmpeg finishes.
    if (files.length === 1) return perform(files[0]!, requests[0]!, { signal });
    await inBatch(async (batch) => {
      for (const [index, request] of requests.entries())
        await perform(files[index]!, request, { signal }, batch);
    });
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
