import type { Arrival, Note } from '../protocol.js';

/** One part of a tick. Every document and worker finishes a phase before any starts the next. */
export type Phase =
  | { kind: 'move'; time: number }
  | { kind: 'timers' }
  | { kind: 'arrivals'; arrivals: Arrival[] }
  | { kind: 'events'; shown: boolean; animatedImages?: string[]; repaints?: boolean }
  | { kind: 'animate' }
  | { kind: 'layout'; shown: boolean }
  | { kind: 'settle'; hasUnreadMessages?: boolean };

export interface Status {
  /** The page time of the next timer. */
  nextDue: number;
  /** Something happened that may have set off more, such as a message. */
  hadActivity: boolean;
  /** Something is pending that only a real frame of the browser can deliver, such as animation events. */
  wantsPaint: boolean;
  /** The number of messages sent through ports since the last status, minus those received. */
  inTransit: number;
  notes: Note[];
}

/** A document or a worker, together with the frames and workers inside it. */
export interface Realm {
  perform(phase: Phase): Promise<Status>;
}

export const IDLE_STATUS: Status = {
  nextDue: Infinity,
  hadActivity: false,
  wantsPaint: false,
  inTransit: 0,
  notes: [],
};

export function mergeStatus(a: Status, b: Status): Status {
  return {
    nextDue: Math.min(a.nextDue, b.nextDue),
    hadActivity: a.hadActivity || b.hadActivity,
    wantsPaint: a.wantsPaint || b.wantsPaint,
    inTransit: a.inTransit + b.inTransit,
    notes: [...a.notes, ...b.notes],
  };
}

/** The adapter for one source of time. It implements the hooks that it needs. */
export interface TimeSource {
  /** Puts what the page has just started under the clock, before time moves on. */
  adopt?(): void;
  /** Called before time may move on, to hold the clock for loads that the page has started. */
  settle?(phase: Phase & { kind: 'settle' }): void;
  /** The clock is about to move on. */
  beforeMove?(): void;
  /** The clock has moved on by `elapsed`. If the hook returns a promise, the tick waits for it. */
  move?(elapsed: number): unknown;
  /** After a tick's timers: hands the page something that a server has sent. */
  arrive?(arrival: Arrival): void | Promise<void>;
  /** After that: sends the events that are due. */
  events?(phase: Phase & { kind: 'events' }): void | Promise<void>;
  /** Once for each instant that is refreshed: runs animation frame callbacks. */
  animate?(): void | Promise<void>;
  /** True if the source has callbacks to run in the next refresh. */
  isPending?(): boolean;
  /** The end of a tick, repeated after each real frame: brings the picture up to date. */
  layout?(shown: boolean): void | Promise<void>;
}

/** All that the clock needs from its surroundings. */
export interface Host {
  /** Resolves in a later task, so after all pending promise callbacks. */
  nextTask(): Promise<void>;
  /** Runs the callbacks in one later task, with promises settling after each. Nothing else can come between them. */
  inOneTask(callbacks: Array<() => void>): Promise<void>;
  /** Calls back after real time. Returns the function that cancels it. Only `Limits` may use it. */
  after(ms: number, callback: () => void): () => void;
  /** Reports an exception as uncaught. */
  reportError(error: unknown): void;
}
