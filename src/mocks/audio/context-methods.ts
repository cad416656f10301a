import type { Clock } from '../clock/clock.js';
import { globalNamed, nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';
import { clockedContextOf } from './clocked-context.js';

const RealAudioContext = globalNamed<typeof AudioContext>('AudioContext');
const { close } = RealAudioContext?.prototype ?? {};
/** Values for properties that an offline context lacks. Those not listed are null. */
const FIXED: Record<string, unknown> = { baseLatency: 0, outputLatency: 0, sinkId: '' };

export function closeReal(context: AudioContext): void {
  close!.call(context).catch(() => {});
}

/** Makes `node` look like a kind of node that an offline context cannot create. */
export function disguise(node: AudioNode, kind: string, properties: object): AudioNode {
  Object.setPrototypeOf(node, globalNamed(`${kind}.prototype`)!);
  for (const [name, value] of Object.entries(properties))
    Object.defineProperty(node, name, { value: value as unknown });
  return node;
}

/** Gives the offline context behind an `AudioContext` the time, the state and the methods of a real one. */
export function mockContextMethods(clock: Clock): void {
  const base = BaseAudioContext.prototype;
  const [time, state] = [nativeAccessor(base, 'currentTime'), nativeAccessor(base, 'state')];
  patchAccessor(base, 'currentTime', {
    get: (context) => clockedContextOf(context)?.seconds ?? time.get(context),
  });
  patchAccessor(base, 'state', { get: (context) => clockedContextOf(context)?.state ?? state.get(context) });

  const { prototype } = AudioContext;
  for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(prototype)))
    if (get)
      patchAccessor(prototype as unknown as Record<string, unknown>, name, {
        get: () => FIXED[name] ?? null,
        set() {},
      });
  for (const [name, after] of [
    ['resume', 'running'],
    ['suspend', 'suspended'],
    ['close', 'closed'],
  ] as const)
    patchMethod(
      prototype,
      name,
      (context, original) => clockedContextOf(context)?.change(after) ?? original(),
    );
  patchMethod(globalNamed('AudioContext.prototype'), 'setSinkId', () => Promise.resolve());
  patchMethod(prototype, 'getOutputTimestamp', ({ currentTime }) => ({
    contextTime: currentTime,
    performanceTime: clock.reading,
  }));
  mockChannelCount();
  mockStreamNodes(clock);
}

/** Pretends to change the destination's channel count, which an offline context refuses. The sound stays stereo. */
function mockChannelCount(): void {
  const counts = new WeakMap<AudioNode, number>();
  const own = nativeAccessor(AudioNode.prototype, 'channelCount');
  patchAccessor(AudioNode.prototype, 'channelCount', {
    get: (node) => counts.get(node) ?? own.get(node),
    set(node, count) {
      if (!(node instanceof AudioDestinationNode && clockedContextOf(node.context)))
        return own.set(node, count);
      if (count > node.maxChannelCount) throw new DOMException('Too many channels.', 'IndexSizeError');
      if (!(count >= 1)) throw new DOMException('Too few channels.', 'NotSupportedError');
      counts.set(node, count);
    },
  });
}

/** Replaces `MediaStream` nodes with silent ones. Each is first created in a real context, which checks the arguments. */
function mockStreamNodes(clock: Clock): void {
  const silent = (context: unknown, kind: string, make: (context: unknown) => unknown): AudioNode => {
    if (!clockedContextOf(context as BaseAudioContext)) return make(context) as AudioNode;
    const realContext = new RealAudioContext!();
    try {
      const real = make(realContext) as Record<string, unknown>;
      const { numberOfInputs, numberOfOutputs, mediaStream, stream } = real;
      const node = new GainNode(context as BaseAudioContext, real);
      clock.warn(
        'limited-web-audio',
        "A live stream cannot follow the page's clock into or out of Web Audio, so it is silent there.",
      );
      return disguise(node, kind, { numberOfInputs, numberOfOutputs, mediaStream, stream });
    } finally {
      closeReal(realContext);
    }
  };
  const methods = globalNamed('AudioContext.prototype');
  for (const name of ['MediaStreamSource', 'MediaStreamTrackSource', 'MediaStreamDestination']) {
    const kind = name.replace(/Source|Destination/, 'Audio$&Node');
    const create = methods?.[`create${name}`];
    patchMethod(methods, `create${name}`, (context, _original, ...args) =>
      silent(context, kind, (real) => create!.apply(real, args)),
    );
    patchConstructor(kind, (construct, ...args: unknown[]) =>
      args.length === 0 ? construct() : silent(args[0], kind, (real) => construct(real, ...args.slice(1))),
    );
  }
}
