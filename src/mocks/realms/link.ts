import type { WarningCode } from '../../system/warnings.js';
import type { Clock } from '../clock/clock.js';
import { IDLE_STATUS, type Realm, type Status, type Phase } from '../clock/phases.js';

/**
 * The messages between a realm and its leader, which passes it the phases of each tick. They use the same channel as the
 * page's own messages, so every earlier message of the page has arrived before them.
 */
export type LinkMessage =
  | { kind: 'hello'; id: string; age: number }
  | { kind: 'goodbye'; id: string; wasBlank?: boolean }
  | { kind: 'phase'; id: string; phase: Phase; origin?: number }
  | { kind: 'waiting'; id: string }
  | { kind: 'question' | 'answer'; id: string; json: string }
  | { kind: 'deferred'; id: string; url: string; isDeferred: boolean }
  | { kind: 'done'; id: string; status: Status };

export type Send = (message: { pagereel: LinkMessage }) => void;

/** The key that `OpenLoads` uses in place of a URL while a service worker installs and activates. */
export function startupKeyOf(scriptUrl: string): string {
  return `start of ${scriptUrl}`;
}

/** Returns a listener for "message" events, which hides link messages from the page. */
export function linkListener(
  clock: Clock,
  receive: (message: LinkMessage, event: MessageEvent) => void,
): (event: Event) => void {
  return (event) => {
    const message = (event as MessageEvent<{ pagereel?: LinkMessage } | null>).data?.pagereel;
    if (typeof message?.kind !== 'string') return clock.noteActivity();
    event.stopImmediatePropagation();
    receive(message, event as MessageEvent);
  };
}

export async function performAndReply(
  clock: Clock,
  message: LinkMessage & { kind: 'phase' },
  send: Send,
): Promise<void> {
  const { id } = message;
  clock.origin = message.origin ?? clock.origin;
  const performing = clock.perform(message.phase);
  // Send heartbeats, because a load may take longer than the leader waits for a silent follower.
  const interval = { ms: clock.limits.times.heartbeatMs, warning: () => undefined };
  while (!(await clock.limits.wait(performing, interval))) send({ pagereel: { kind: 'waiting', id } });
  send({ pagereel: { kind: 'done', id, status: await performing } });
}

/** A frame or worker as its leader sees it. */
export class Follower implements Realm {
  /** Resolves the wait for a reply. A call without a status is a heartbeat. */
  private answer: ((status?: Status) => void) | undefined;

  constructor(
    private readonly clock: Clock,
    readonly id: string,
    /** For the warning that the follower has stopped responding. */
    private readonly subject: { name: string; code: WarningCode },
    readonly send: Send,
    /** The page time at which the follower started, unless it knows that itself. */
    private readonly origin?: number,
  ) {
    clock.followers.add(this);
    clock.noteActivity();
  }

  async perform(phase: Phase): Promise<Status> {
    const { followers, limits } = this.clock;
    if (!followers.has(this)) return IDLE_STATUS;
    const limit = {
      ms: limits.times.silenceMs,
      code: this.subject.code,
      warning: `${this.subject.name} stopped answering, so it no longer follows the page's clock.`,
    };
    this.send({ pagereel: { kind: 'phase', id: this.id, phase, origin: this.origin } });
    for (;;) {
      const answered = new Promise<Status | undefined>((resolve) => (this.answer = resolve));
      if (!(await limits.wait(answered, limit))) this.disconnect();
      const status = await answered;
      if (status) return status;
    }
  }

  receive(message: LinkMessage): void {
    if (message.id !== this.id) return;
    if (message.kind === 'waiting') this.answer?.();
    if (message.kind === 'done') this.answer?.(message.status);
    if (message.kind === 'goodbye') this.disconnect();
  }

  disconnect(): void {
    if (this.clock.followers.delete(this)) this.answer?.({ ...IDLE_STATUS, hadActivity: true });
  }
}
