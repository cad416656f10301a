import type { Clock } from '../clock/clock.js';
import { hideNativeEvents } from '../events.js';
import { isDetached } from '../host.js';
import { RenderedGraph } from './rendered-graph.js';

const { dispatchEvent } = EventTarget.prototype;
// Saved because a removed frame loses its globals.
const RealDOMException = DOMException;
const contexts = new WeakMap<BaseAudioContext, ClockedContext>();

/** Undefined for the page's own offline contexts. */
export function clockedContextOf(context: BaseAudioContext): ClockedContext | undefined {
  return contexts.get(context);
}

/** An `AudioContext` in page time. It is backed by an `OfflineAudioContext`, which renders only on demand. */
export class ClockedContext {
  state: AudioContextState = 'running';
  readonly graph: RenderedGraph;
  /** How many milliseconds the context had run at its last change of state. */
  private played = 0;
  private changedAt: number;
  private changes: Promise<unknown>;
  private isClosing = false;

  constructor(
    readonly context: OfflineAudioContext,
    private readonly clock: Clock,
  ) {
    contexts.set(context, this);
    this.graph = new RenderedGraph(context, clock);
    this.changedAt = clock.now;
    hideNativeEvents(context, 'statechange');
    this.changes = this.tellOfState();
    clock.hold(this.changes);
  }

  get seconds(): number {
    return (this.played + (this.state === 'running' ? this.clock.now - this.changedAt : 0)) / 1000;
  }

  /** As in a browser, the state changes in a later task, and `statechange` follows in another. */
  change(state: AudioContextState): Promise<void> {
    if (this.isClosing || isDetached())
      return Promise.reject(new RealDOMException('The AudioContext is closed.', 'InvalidStateError'));
    this.isClosing = state === 'closed';
    return new Promise((resolve) => {
      this.changes = this.changes.then(async () => {
        await this.clock.host.nextTask();
        const isNew = state !== this.state;
        [this.played, this.changedAt] = [this.seconds * 1000, this.clock.now];
        this.state = state;
        resolve();
        if (isNew) await this.tellOfState();
      });
      this.clock.hold(this.changes);
    });
  }

  private async tellOfState(): Promise<void> {
    await this.clock.host.nextTask();
    dispatchEvent.call(this.context, new Event('statechange'));
  }
}
