import type { Clock } from '../clock/clock.js';
import type { Player, Stretch } from '../media/player.js';
import { globalNamed, patchConstructor, patchMethod } from '../patch.js';
import type { Blobs } from '../realms/blobs.js';
import { ClockedContext, clockedContextOf } from './clocked-context.js';
import { closeReal, disguise, mockContextMethods } from './context-methods.js';
import { ElementSource } from './element-source.js';
import { mockEndedEvents } from './ended-events.js';
import { OutputRecorder } from './output-recorder.js';
import { mockParameters } from './parameters.js';
import { CAN_RENDER, CONTEXT_LENGTH } from './rendered-graph.js';
import { watchSignalUsers } from './signal-users.js';

/** What browsers use without a sound card. It is fixed, so that every machine renders the same samples. */
const SAMPLE_RATE = 44_100;
const RealOfflineContext = globalNamed<typeof OfflineAudioContext>('OfflineAudioContext');

/** Puts Web Audio under the clock. With `soundRoutes`, its output is sent to the proxy. */
export class WebAudio {
  private readonly contexts = new Map<ClockedContext, OutputRecorder | undefined>();
  private readonly elements = new Map<HTMLMediaElement, ElementSource>();
  private readonly played = new Map<HTMLMediaElement, { player: Player; stretches: Stretch[] }>();
  private isInstalled = false;

  constructor(
    private readonly clock: Clock,
    private readonly blobs: Blobs,
    private readonly soundRoutes: string | undefined,
  ) {
    patchConstructor<object>('AudioContext', (construct, options?: AudioContextOptions) => {
      // Create a real context first, so that invalid options throw the browser's own error.
      closeReal(construct(options) as AudioContext);
      const sampleRate = options?.sampleRate ?? SAMPLE_RATE;
      return this.open(new RealOfflineContext!(2, CONTEXT_LENGTH, sampleRate), construct.prototypeWanted);
    });
  }

  /** Records what a media element has just played. Returns true if its sound goes through a graph instead. */
  routePlayed(player: Player, stretches: Stretch[]): boolean {
    if (!this.elements.has(player.element)) return false;
    this.played.set(player.element, { player, stretches });
    return CAN_RENDER;
  }

  private open(context: OfflineAudioContext, prototype: object): object {
    const { clock, soundRoutes } = this;
    // Patch lazily, because most pages never create a context.
    if (!this.isInstalled) this.install();
    const clocked = new ClockedContext(context, clock);
    this.contexts.set(
      clocked,
      soundRoutes && CAN_RENDER ? new OutputRecorder(clocked, clock, soundRoutes) : undefined,
    );
    return Object.setPrototypeOf(context, prototype) as object;
  }

  private install(): void {
    const { clock } = this;
    this.isInstalled = true;
    mockContextMethods(clock);
    mockParameters();
    mockEndedEvents(clock, () => this.warnIfUnheard());
    watchSignalUsers(clock);
    this.mockElementSources();
    if (this.soundRoutes) this.divertDestinations();
    clock.add({
      move: (elapsed) => this.render(elapsed),
      layout: () => {
        for (const [context, recorder] of this.contexts) {
          recorder?.send();
          if (context.state === 'closed') this.contexts.delete(context);
        }
      },
    });
  }

  private async render(elapsed: number): Promise<void> {
    const played = new Map(this.played);
    this.played.clear();
    for (const [context, recorder] of this.contexts) {
      if (context.state !== 'running' || !context.graph.isRendering) continue;
      const since = Math.max(0, context.seconds - elapsed / 1000);
      for (const [element, source] of this.elements)
        if (source.context === context) await source.play(since, played.get(element));
      await context.graph.renderUpTo(context.seconds);
      recorder?.notePlayed(since, elapsed);
    }
  }

  private mockElementSources(): void {
    const sourceFor = (context: BaseAudioContext, mediaElement: unknown): AudioNode => {
      const clocked = clockedContextOf(context);
      if (!clocked || !(mediaElement instanceof HTMLMediaElement))
        throw new TypeError('A media element source needs an AudioContext and a media element.');
      if (this.elements.has(mediaElement))
        throw new DOMException('The media element already has a source node.', 'InvalidStateError');
      const source = new ElementSource(clocked, this.clock, this.blobs);
      this.elements.set(mediaElement, source);
      this.warnIfUnheard();
      return disguise(source.output, 'MediaElementAudioSourceNode', { mediaElement, numberOfInputs: 0 });
    };
    patchMethod(AudioContext.prototype, 'createMediaElementSource', (context, _original, element) =>
      sourceFor(context, element),
    );
    patchConstructor(
      'MediaElementAudioSourceNode',
      (_construct, context: AudioContext, options?: MediaElementAudioSourceOptions) =>
        sourceFor(context, options?.mediaElement),
    );
  }

  /** Connects nodes to the recorder in place of the destination, whose signal cannot be read. */
  private divertDestinations(): void {
    for (const name of ['connect', 'disconnect']) {
      patchMethod(globalNamed('AudioNode.prototype'), name, (_node, original, ...args) => {
        const [target, ...rest] = args;
        const context = target instanceof AudioDestinationNode ? clockedContextOf(target.context) : undefined;
        const recorder = context && this.contexts.get(context);
        return recorder ? original(recorder.input, ...rest) && target : original(...args);
      });
    }
  }

  private warnIfUnheard(): void {
    if (this.soundRoutes && !CAN_RENDER)
      this.clock.warn(
        'missing-sound',
        "--page-audio cannot record Web Audio's sound in this browser. Use --browser chrome.",
      );
  }
}
