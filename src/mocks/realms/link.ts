import type { Clock } from '../clock/clock.js';
import { QUIET, type Realm, type Status, type Step } from '../clock/steps.js';

/**
 * What a realm and its leader say to each other. They use the page's own channel, so each
 * message that the page sent earlier has arrived before ours does.
 */
export type LinkMessage =
  | { kind: 'hello'; id: string; age: number }
  | { kind: 'goodbye'; id: string; wasBlank?: boolean }
  | { kind: 'step'; id: string; step: Step; origin: number }
  | { kind: 'done'; id: string; status: Status };

export type Send = (message: { pagereel: LinkMessage }) => void;

/** Makes the listener for "message" events, which hides ours from the page. */
export function linkListener(
  clock: Clock,
  receive: (message: LinkMessage, event: MessageEvent) => void,
): (event: Event) => void {
  return (event) => {
    const message = (event as MessageEvent<{ pagereel?: LinkMessage } | null>).data?.pagereel;
    if (typeof message?.kind !== 'string') return clock.stir();
    event.stopImmediatePropagation();
    receive(message, event as MessageEvent);
  };
}

/** Performs a step that the leader asked for, and answers. */
export async function obey(clock: Clock, message: LinkMessage & { kind: 'step' }, send: Send): Promise<void> {
  clock.origin = message.origin;
  const status = await clock.perform(message.step);
  send({ pagereel: { kind: 'done', id: message.id, status } });
}

/** A frame or worker as its leader sees it. Its time counts from when this is made, less the age that it has. */
export class Follower implements Realm {
  private readonly origin: number;
  private answer: ((status: Status) => void) | undefined;

  constructor(
    private readonly clock: Clock,
    readonly id: string,
    /** How a warning names it. */
    private readonly name: string,
    private readonly send: Send,
    age = 0,
  ) {
    this.origin = clock.pageTime - age;
    clock.followers.add(this);
    clock.stir();
  }

  perform(step: Step): Promise<Status> {
    if (!this.clock.followers.has(this)) return Promise.resolve(QUIET);
    return new Promise((resolve) => {
      // It may itself be waiting for as long as the patience lasts.
      const cancel = this.clock.host.after(2 * this.clock.patience, () => {
        this.clock.warn(`${this.name} stopped answering, so it no longer follows the page's clock.`);
        this.dismiss();
      });
      this.answer = (status) => {
        cancel();
        resolve(status);
      };
      this.send({ pagereel: { kind: 'step', id: this.id, step, origin: this.origin } });
    });
  }

  receive(message: LinkMessage): void {
    if (message.id !== this.id) return;
    if (message.kind === 'done') this.answer?.(message.status);
    if (message.kind === 'goodbye') this.dismiss();
  }

  dismiss(): void {
    if (this.clock.followers.delete(this)) this.answer?.({ ...QUIET, stirred: true });
  }
}
