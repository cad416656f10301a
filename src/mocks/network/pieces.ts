import type { Clock } from '../clock/clock.js';
import type { Arrival, MockConfig } from '../protocol.js';
import type { StreamHeader } from '../proxy-protocol.js';
import { askProxy } from './proxy-calls.js';

export const STREAM_HEADER: StreamHeader = 'x-pagereel-stream';

/** The proxy's mark on a body that came over time. */
export interface StreamMark {
  id: number;
  /** Even reading it whole takes that time. */
  isAlwaysPaced: boolean;
}

/** Hands the page a piece of so many bytes, or with undefined the end. It may first wait for the browser to have it. */
export type Receiver = (bytes: number | undefined) => void | Promise<void>;

export function markOf(header: string | null): StreamMark | undefined {
  return header === null ? undefined : { id: parseInt(header), isAlwaysPaced: header.endsWith('always') };
}

/** Passes each piece that the proxy announces to the stream or socket of this realm that it belongs to. */
export class Pieces {
  private readonly receivers = new Map<number, Receiver>();

  constructor(
    private readonly clock: Clock,
    private readonly config: MockConfig,
  ) {
    clock.add({ arrive: (arrival) => this.arrive(arrival) });
  }

  receive(id: number, receiver: Receiver): void {
    this.receivers.set(id, receiver);
  }

  /** Has a marked body announced piece by piece, from its start. */
  follow({ id }: StreamMark, receiver: Receiver): void {
    const asking = askProxy<number>(this.config, 'stream', id).then(async (given) => {
      if (given === undefined) await receiver(undefined);
      else this.receive(given, receiver);
    });
    this.clock.hold(asking);
  }

  private async arrive(arrival: Arrival): Promise<void> {
    if (arrival.kind === 'answers') return;
    const { clock, receivers } = this;
    const receiver = receivers.get(arrival.id);
    if (!receiver) return;
    if (arrival.kind === 'end') receivers.delete(arrival.id);
    await clock.limits.wait(Promise.resolve(receiver(arrival.kind === 'piece' ? arrival.bytes : undefined)));
    clock.noteActivity();
    // Each piece gets a task of its own, as it does from the network.
    await clock.host.nextTask();
  }
}
