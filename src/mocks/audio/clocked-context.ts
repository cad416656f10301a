import type { Clock } from '../clock/clock.js';
import { isDetached } from '../host.js';
import { RenderedGraph } from './rendered-graph.js';

const { addEventListener, dispatchEvent } = EventTarget.prototype;
// A removed frame no longer has its globals.
const RealDOMException = DOMException;
const contexts = new WeakMap<BaseAudioContext, ClockedContext>();

/** Undefined for the page's own offline contexts. */
export function clockedContextOf(context: BaseAudioContext): ClockedContext | undefined {
  return contexts.get(context);
}

/** An `AudioContext` in page time. Behind it is an offline one, which renders only as far as it is told. */
export class ClockedContext {
  state: AudioContextState = 'running';
  readonly graph: RenderedGraph;
  /** The milliseconds that it had run when its state last changed. */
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
    addEventListener.call(
      context,
      'statechange',
      (event) => event.isTrusted && event.stopImmediatePropagation(),
      true,
    );
    this.changes = this.tellOfState();
    clock.hold(this.changes);
  }

  get seconds(): number {
    return (this.played + (this.state === 'running' ? this.clock.now - this.changedAt : 0)) / 1000;
  }

  /** As in a browser, the change comes in a later task and its event in one after that. */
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
