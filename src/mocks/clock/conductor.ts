import type { Note } from '../protocol.js';
import { SAME_INSTANT } from './scheduler.js';
import type { Realm, Status, Step } from './steps.js';

/** A page that answers every message with another one never falls quiet. */
const MOST_SETTLE_ROUNDS = 50;
const MOST_PAINTS_PER_TICK = 4;

export interface Tick {
  time: number;
  shown: boolean;
  timersOnly?: boolean;
  animatedImages?: string[];
  repaints?: boolean;
  /** Runs just before the animation frame callbacks. */
  beforeAnimating?: () => Promise<void>;
}

/** Leads the top document, and through it all frames and workers, through the steps of each tick. */
export class Conductor {
  private notes: Note[] = [];
  private wantsPaint = false;

  constructor(
    private readonly realm: Realm,
    /** Resolves after one real frame of the browser. */
    private readonly paint: () => Promise<void>,
  ) {}

  async tick({ time, shown, timersOnly, animatedImages, repaints, beforeAnimating }: Tick): Promise<void> {
    let { nextDue } = await this.settle();
    while (nextDue <= time + SAME_INSTANT) {
      await this.perform({ kind: 'move', time: Math.min(nextDue, time) });
      await this.perform({ kind: 'timers' });
      ({ nextDue } = await this.settle());
    }
    await this.perform({ kind: 'move', time });
    if (timersOnly) return;

    await this.perform({ kind: 'events', shown, animatedImages, repaints });
    await this.settle();
    await this.paintIfWanted();

    await beforeAnimating?.();
    await this.perform({ kind: 'animate' });
    await this.settle();

    for (let round = 0; round < MOST_PAINTS_PER_TICK; round++) {
      let { stirred } = await this.perform({ kind: 'layout', shown });
      // The browser tells of the loads that layout has started in a later task.
      if (shown && !stirred) ({ stirred } = await this.perform({ kind: 'settle' }));
      if (stirred) await this.settle();
      if (!(await this.paintIfWanted()) && !stirred) break;
    }
  }

  /** Waits for all that takes no page time: promises, messages, requests and timers that are due. */
  async settle(): Promise<Status> {
    for (let round = 1; ; round++) {
      const status = await this.perform({ kind: 'settle' });
      if (!status.stirred || round === MOST_SETTLE_ROUNDS) return status;
    }
  }

  takeNotes(): Note[] {
    return this.notes.splice(0);
  }

  private async paintIfWanted(): Promise<boolean> {
    if (!this.wantsPaint) return false;
    this.wantsPaint = false;
    await this.paint();
    await this.settle();
    return true;
  }

  private async perform(step: Step): Promise<Status> {
    const status = await this.realm.perform(step);
    this.notes.push(...status.notes);
    this.wantsPaint ||= status.wantsPaint;
    return status;
  }
}
