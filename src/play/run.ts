import { relative, sep } from 'node:path';
import {
  HarWriter,
  PageOpener,
  resolveInput,
  type Input,
  type PageOptions,
  type Replay,
} from '../clocked-page/index.js';
import {
  checkDestination,
  commitAll,
  stageFile,
  type Delivery,
  type WrittenOutput,
} from '../encode/index.js';
import type { Job } from '../system/job.js';
import { blamingFullFolder } from '../system/temporary.js';
import { Batch } from './batch.js';
import { jobFor, type Caller } from './caller.js';
import type { Request } from './request.js';
import { runBefore, startServers } from './server.js';

/** One recording or comparison: its job, its servers, its browsers, and the files that it writes beside its result. */
export class Run {
  private readonly batch: Batch;
  private firstOpened: { request: Request; opener: PageOpener } | undefined;

  /** The first request decides `--strict` and `--save-har`. The caller must end the run's job. */
  static async start(requests: Request[], caller: Caller): Promise<Run> {
    const job = jobFor(caller, requests);
    // The caller may be away between two frames, and no browser must outlive a fault.
    job.signal.addEventListener('abort', () => void job.stack.dispose());
    try {
      const harWriter = await HarWriter.open(requests[0]!.settings, job);
      if (harWriter) checkDestination(harWriter.path, false);
      await startCommands(requests, caller, job);
      return new Run(job, caller, harWriter);
    } catch (error) {
      await job.end();
      throw error;
    }
  }

  private constructor(
    readonly job: Job,
    readonly caller: Caller,
    /** Give it to each page whose answers are to be saved. */
    readonly harWriter: PageOptions['harWriter'],
  ) {
    this.batch = caller.batch ?? new Batch(job);
  }

  /** Openers that are given one `replay` get the same answers from sites. */
  async openerFor(
    request: Request,
    { input: known, replay }: { input?: Input; replay?: Replay } = {},
  ): Promise<PageOpener> {
    const { job, batch } = this;
    const input = known ?? (await resolveInput(request.input, request.settings.root));
    const opener = await job.guard(
      PageOpener.prepare(input, request, titleOf(request), batch.browsers, job.part(), {
        replay,
        answerNotes: this.caller.answerNotes,
      }),
    );
    this.firstOpened ??= { request, opener };
    return opener;
  }

  /** Says that no more pages will be opened, so that the browsers can stop while the files are finished. */
  async releaseBrowsers(): Promise<void> {
    if (!this.caller.batch) await this.batch.stopBrowsers();
  }

  /** Writes these files and the HAR file aside. They take their names in one commit with the run's result. */
  async stageFiles(files = new Map<string, Buffer>()): Promise<Delivery[]> {
    const { job, harWriter } = this;
    const staged: Delivery[] = [];
    for (const [path, content] of files) staged.push(await stageFile(job.stack, path, content));
    if (harWriter) {
      const { request, opener } = this.firstOpened!;
      const title = titleOf(request);
      const text = this.batch.harPages.textWith(harWriter, title || request.input, {
        title,
        epoch: opener.epoch,
        cryptoKey: opener.cryptoKey,
      });
      staged.push(await stageFile(job.stack, harWriter.path, text));
    }
    job.signal.throwIfAborted();
    return staged;
  }

  /** Puts all staged files in place, or none. */
  async commit(deliveries: Delivery[]): Promise<WrittenOutput[]> {
    const wanted = (await this.caller.beforeCommit?.(deliveries)) ?? deliveries;
    this.job.signal.throwIfAborted();
    return commitAll(wanted);
  }
}

/** Resolves once the requests' servers answer, and their `before` commands have ended. */
export async function startCommands(requests: Request[], { sharedServer }: Caller, job: Job): Promise<void> {
  await job.guard(sharedServer?.use(requests[0]!, job) ?? startServers(requests, job));
  await runBefore(requests, job);
}

export async function inRun<Result>(
  requests: Request[],
  caller: Caller,
  work: (run: Run) => Promise<Result>,
): Promise<Result> {
  const run = await Run.start(requests, caller);
  try {
    return await run.job.guard(work(run));
  } catch (error) {
    throw blamingFullFolder(error);
  } finally {
    await run.job.end();
  }
}

/** For a caller that looks at the frames itself, and so has nothing to verify. */
export function warnIfVerifying({ settings }: Request, job: Job): void {
  if (settings.verify)
    job.warn(
      'option-ignored',
      'Nothing is verified, because verify applies only to recordings that are written to files.',
    );
}

/** What a scene's page is called in a HAR file. */
function titleOf({ file }: Request): string {
  return file ? relative('.', file).split(sep).join('/') : '';
}
