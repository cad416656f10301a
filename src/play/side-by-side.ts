import { setTimeout as sleep } from 'node:timers/promises';
import { findOnGrid } from '../driver/index.js';
import { viewportOf } from '../options/picture.js';
import { scaleFor } from '../options/schema.js';
import { InterruptedError, messageOf, PagereelError, RecordingError } from '../system/errors.js';
import { Job } from '../system/job.js';
import { memoryFor, roomHere, type Room } from '../system/room.js';
import { Batch } from './batch.js';
import type { Caller } from './caller.js';
import { isLoss, MOST_LOSSES, PAUSE_AFTER_LOSS_MS } from './lost-browser.js';
import type { Request } from './request.js';
import { identityOf, SharedServer } from './server.js';

/** A small recording mostly waits, and a large one keeps about this many logical cores busy. */
const CORES_PER_BROWSER = 2;
const MOST_BY_DEFAULT = 8;

/** One recording or comparison among several. */
export interface Task<Result> {
  request: Request;
  /** How many browsers it has open at once. By default, one. */
  browsers?: number;
  /** Must give `caller` to its runs. It is called again if its browser is lost. `isAlone` says that it may use all the room. */
  run(caller: Caller, isAlone: boolean): Promise<Result>;
  /** Is called as soon as the task is over. */
  onEnd?(ending: Ending<Result>): void;
}

export type Ending<Result> = { result: Result; error?: never } | { result?: never; error: PagereelError };

/**
 * Runs tasks side by side, with shared browsers, and gives their endings in the order of `tasks`. One that fails stops
 * no other. `mostBrowsers` are at work at once: by default as many as the cores and memory, or a Grid's free slots, allow.
 */
export async function sideBySide<Result>(
  tasks: Array<Task<Result>>,
  caller: Caller,
  mostBrowsers?: number,
): Promise<Array<Ending<Result>>> {
  const job = new Job({ signal: caller.signal, onLog: caller.onLog });
  try {
    const requests = tasks.map(({ request }) => request);
    const slots = await freeSlotsFor(requests, job);
    const wanted = mostBrowsers ?? browsersAtOnce(requests, { ...roomHere(), freeSlots: slots });
    // A request that no slot can take would wait in the Grid's queue.
    const room = Math.min(wanted, slots || Infinity);
    const batch = caller.batch ?? new Batch(job, 2 * room);
    const queue = new Queue<Result>(room, tasks.length === 1, job);
    // Two servers may want one port, so each stops before the next starts.
    for (const group of groupedByServer(tasks)) {
      const serving = job.attempt();
      const { server } = group[0]!.request;
      const sharedServer = server && new SharedServer(server, serving);
      await queue.runAll(group, { ...caller, signal: job.signal, batch, sharedServer });
      await serving.end();
    }
    return tasks.map((task) => queue.endings.get(task)!);
  } finally {
    await job.end();
  }
}

export function browsersAtOnce(requests: Request[], { cores, freeMemory, freeSlots }: Room): number {
  const needs = requests.map(({ settings }) =>
    memoryFor(viewportOf(settings), scaleFor(settings, viewportOf(settings))),
  );
  const byCores = Math.max(Math.min(cores, 2), cores / CORES_PER_BROWSER);
  const room = freeSlots ?? Math.min(byCores, freeMemory / Math.max(...needs, 1));
  return Math.max(1, Math.floor(Math.min(room, MOST_BY_DEFAULT)));
}

/** Starts tasks in their order, as far as there is room. */
class Queue<Result> {
  readonly endings = new Map<Task<Result>, Ending<Result>>();
  private readonly losses = new Map<Task<Result>, number>();

  constructor(
    private room: number,
    private readonly hasOneTask: boolean,
    private readonly job: Job,
  ) {}

  async runAll(tasks: Array<Task<Result>>, caller: Caller): Promise<void> {
    const waiting = [...tasks];
    const running = new Map<Task<Result>, Promise<void>>();
    try {
      while (waiting.length + running.size > 0) {
        this.job.signal.throwIfAborted();
        if (!waiting[0] || !this.fits(waiting[0], [...running.keys()])) {
          await Promise.race(running.values());
          continue;
        }
        const task = waiting.shift()!;
        const ended = this.attempt(task, caller).then((isOver) => {
          running.delete(task);
          if (!isOver) waiting.unshift(task);
        });
        // Several may reject at once, and only the first is raced.
        ended.catch(() => {});
        running.set(task, ended);
      }
    } catch (error) {
      this.job.fail(new InterruptedError());
      await Promise.allSettled(running.values());
      throw error;
    }
  }

  /** A `before` command may reset a database or rebuild a site under any other page, so its task runs alone. */
  private fits(task: Task<Result>, running: Array<Task<Result>>): boolean {
    const all = [...running, task];
    const browsers = all.reduce((sum, each) => sum + (each.browsers ?? 1), 0);
    return running.length === 0 || (browsers <= this.room && !all.some(({ request }) => request.before));
  }

  /** False if the task is to be tried again. */
  private async attempt(task: Task<Result>, caller: Caller): Promise<boolean> {
    const { request } = task;
    let ending: Ending<Result>;
    let hasWritten = false;
    const onWrite = (): void => void (hasWritten = true);
    try {
      ending = { result: await task.run({ ...caller, onWrite }, this.hasOneTask) };
    } catch (error) {
      if (error instanceof InterruptedError) throw error;
      const losses = (this.losses.get(task) ?? 0) + 1;
      // What a page has changed on a site would show in a second try, unless `before` resets it.
      if (isLoss(error, request) && losses < MOST_LOSSES && (!hasWritten || request.before)) {
        this.losses.set(task, losses);
        // Its slot may have gone with its node, or memory may be short.
        this.room = Math.max(1, this.room - 1);
        this.job.log(`A browser was lost, and its work is tried again: ${messageOf(error)}`);
        await this.job.guard(sleep(PAUSE_AFTER_LOSS_MS));
        return false;
      }
      const isKnown = error instanceof PagereelError;
      ending = { error: isKnown ? error : new RecordingError(messageOf(error), { cause: error }) };
    }
    this.endings.set(task, ending);
    task.onEnd?.(ending);
    return true;
  }
}

function groupedByServer<Item extends { request: Request }>(tasks: Item[]): Item[][] {
  const groups = new Map<string | undefined, Item[]>();
  for (const task of tasks) {
    const key = task.request.server && identityOf(task.request.server);
    groups.set(key, [...(groups.get(key) ?? []), task]);
  }
  return [...groups.values()];
}

/** Undefined without a Grid. If a Grid cannot be asked, each of its tasks finds that out and says so. */
async function freeSlotsFor(requests: Request[], job: Job): Promise<number | undefined> {
  const onGrid = requests.flatMap(({ settings }) => (settings.grid ? [settings] : []));
  const distinct = new Map(onGrid.map((settings) => [`${settings.grid} ${settings.browser}`, settings]));
  const asking = [...distinct.values()].map((settings) =>
    findOnGrid(new URL(settings.grid!), settings, job).then(
      ({ freeSlots }) => freeSlots,
      () => Infinity,
    ),
  );
  const least = Math.min(...(await Promise.all(asking)));
  return least === Infinity ? undefined : least;
}
