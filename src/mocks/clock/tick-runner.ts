import type { Arrival, Note } from '../protocol.js';
import type { Clock } from './clock.js';
import { SAME_INSTANT } from './scheduler.js';
import type { Status, Phase } from './phases.js';

const ENDLESS_MESSAGES =
  "The page answers each message with another without end, so how far it gets in a frame depends on the machine's speed.";
const ENDLESS_LAYOUT =
  'The page answers each change of its layout with another, so a frame may show it before it has come to rest.';
/** About a second in all. A message that has not arrived by then went to a port that nobody reads. */
const TRANSIT_PAUSES_MS = [0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512];

export interface TickPlan {
  time: number;
  shown: boolean;
  timersOnly?: boolean;
  arrivals?: Arrival[];
  animatedImages?: string[];
  repaints?: boolean;
  /** Runs just before the animation frame callbacks. */
  beforeAnimating?: () => Promise<void>;
}

/** Runs the phases of each tick in the top document, which passes them on to its frames and workers. */
export class TickRunner {
  private notes: Note[] = [];
  private wantsPaint = false;
  private inTransit = 0;
  private readonly maySettle: (round: number) => boolean;
  private readonly mayLayOut: (round: number) => boolean;

  constructor(
    private readonly clock: Clock,
    /** Resolves after one real frame of the browser. */
    private readonly paint: () => Promise<void>,
    /** Has the proxy send the late answers that are due. */
    private readonly release: () => Promise<unknown>,
  ) {
    this.maySettle = clock.limits.rounds(50, 20_000, 'endless-messages', ENDLESS_MESSAGES);
    this.mayLayOut = clock.limits.rounds(4, 30, 'endless-layout', ENDLESS_LAYOUT);
  }

  async tick({
    time,
    shown,
    timersOnly,
    arrivals,
    animatedImages,
    repaints,
    beforeAnimating,
  }: TickPlan): Promise<void> {
    let { nextDue } = await this.settle();
    while (nextDue <= time + SAME_INSTANT) {
      await this.perform({ kind: 'move', time: Math.min(nextDue, time) });
      await this.perform({ kind: 'timers' });
      ({ nextDue } = await this.settle());
    }
    await this.perform({ kind: 'move', time });
    if (arrivals?.length) await this.deliver(arrivals);
    if (timersOnly) return;

    await this.perform({ kind: 'events', shown, animatedImages, repaints });
    await this.settle();
    await this.paintIfWanted();

    await beforeAnimating?.();
    await this.perform({ kind: 'animate' });
    await this.settle();

    for (let round = 1; this.mayLayOut(round); round++) {
      let { hadActivity } = await this.perform({ kind: 'layout', shown });
      // Settle once more, because the browser reports the loads that layout started only in a later task.
      if (shown && !hadActivity) ({ hadActivity } = await this.perform({ kind: 'settle' }));
      // Messages that go on without end have been warned of, and do not count as layout changes.
      if (hadActivity) hadActivity = !(await this.settle()).hadActivity;
      if (!(await this.paintIfWanted()) && !hadActivity) break;
    }
  }

  /** Waits for all that takes no page time: promises, messages, requests and timers that are due. */
  async settle(): Promise<Status> {
    for (let round = 1; ; round++) {
      let status = await this.perform({ kind: 'settle' });
      if (!status.hadActivity && this.inTransit > 0) status = await this.awaitMessage();
      if (status.hadActivity && this.maySettle(round + 1)) continue;
      this.inTransit = 0;
      return status;
    }
  }

  /** Hands the page what servers have sent for this instant. */
  async deliver(arrivals: Arrival[]): Promise<void> {
    await this.perform({ kind: 'arrivals', arrivals });
    // Only now does every realm hold the clock for them.
    if (arrivals.some(({ kind }) => kind === 'answers')) await this.release();
    await this.settle();
  }

  takeNotes(): Note[] {
    return this.notes.splice(0);
  }

  /** Waits for a message in transit. A port is a separate channel, so its message can arrive after the phase's own. */
  private async awaitMessage(): Promise<Status> {
    for (const ms of TRANSIT_PAUSES_MS) {
      await this.clock.limits.pause(ms);
      const status = await this.perform({ kind: 'settle' });
      if (status.hadActivity) return status;
    }
    this.inTransit = 0;
    return this.perform({ kind: 'settle', hasUnreadMessages: true });
  }

  private async paintIfWanted(): Promise<boolean> {
    if (!this.wantsPaint) return false;
    this.wantsPaint = false;
    await this.paint();
    await this.settle();
    return true;
  }

  private async perform(phase: Phase): Promise<Status> {
    const status = await this.clock.perform(phase);
    this.notes.push(...status.notes);
    this.wantsPaint ||= status.wantsPaint;
    this.inTransit += status.inTransit;
    return status;
  }
}
