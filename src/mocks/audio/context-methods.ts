import type { Clock } from '../clock/clock.js';
import { globalNamed, nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';
import { clockedContextOf } from './clocked-context.js';

const RealAudioContext = globalNamed<typeof AudioContext>('AudioContext');
const { createMediaStreamDestination } = RealAudioContext?.prototype ?? {};
/** Any other property that only a real context has is null. */
const FIXED: Record<string, unknown> = { baseLatency: 0, outputLatency: 0, sinkId: '' };

/** Makes `node` pass for a kind that an offline context cannot make. */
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
  mockStreamNodes(clock);
}

function mockStreamNodes(clock: Clock): void {
  const silent = (context: unknown, kind: string, properties: object): AudioNode => {
    const node = disguise(new GainNode(context as BaseAudioContext), kind, properties);
    clock.warn(
      "A live stream cannot follow the page's clock into or out of Web Audio, so it is silent there.",
    );
    return node;
  };
  const makers: Record<string, (context: unknown, source: unknown) => AudioNode> = {
    MediaStreamSource: (context, mediaStream) =>
      silent(context, 'MediaStreamAudioSourceNode', { mediaStream, numberOfInputs: 0 }),
    MediaStreamTrackSource: (context) =>
      silent(context, 'MediaStreamTrackAudioSourceNode', { numberOfInputs: 0 }),
    MediaStreamDestination: (context) => {
      const { stream } = createMediaStreamDestination!.call(new RealAudioContext!());
      return silent(context, 'MediaStreamAudioDestinationNode', { stream });
    },
  };
  for (const [name, make] of Object.entries(makers)) {
    patchMethod(globalNamed('AudioContext.prototype'), `create${name}`, (context, _original, source) =>
      make(context, source),
    );
    patchConstructor(
      name.replace(/Source|Destination/, 'Audio$&Node'),
      (_construct, context: unknown, options?: MediaStreamAudioSourceOptions) =>
        make(context, options?.mediaStream),
    );
  }
}
