import type { Clock } from '../clock/clock.js';
import { globalNamed, nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';

const ANALYSER_READS = [
  'getByteFrequencyData',
  'getByteTimeDomainData',
  'getFloatFrequencyData',
  'getFloatTimeDomainData',
];

interface Progress {
  /** The milliseconds that it had run when it was last suspended. */
  played: number;
  /** Undefined while it is suspended. */
  runsSince: number | undefined;
}

/** Web Audio runs on the sound card's clock. Its time and state are mocked, since pages animate by them; its signal cannot be. */
export function mockWebAudio(clock: Clock, wantsSound: boolean): void {
  if (!('AudioContext' in self)) return;
  const contexts = new WeakMap<BaseAudioContext, Progress>();
  const timeOf = ({ played, runsSince = clock.now }: Progress): number => played + clock.now - runsSince;

  patchConstructor<AudioContext>('AudioContext', (construct, ...args: unknown[]) => {
    const context = construct(...args);
    contexts.set(context, { played: 0, runsSince: clock.now });
    if (wantsSound) clock.warn('The page uses Web Audio, whose sound --page-audio cannot record.');
    return context;
  });
  // With no sound card, Firefox never answers these.
  for (const name of ['resume', 'suspend'] as const) {
    patchMethod(AudioContext.prototype, name, (context, original) => {
      const progress = contexts.get(context);
      if (!progress || context.state === 'closed') return original();
      original().catch(() => {});
      contexts.set(context, {
        played: timeOf(progress),
        runsSince: name === 'resume' ? clock.now : undefined,
      });
      return Promise.resolve();
    });
  }
  const { prototype } = BaseAudioContext;
  const [realTime, realState] = [
    nativeAccessor(prototype, 'currentTime'),
    nativeAccessor(prototype, 'state'),
  ];
  patchAccessor(prototype, 'currentTime', {
    get: (context) => (contexts.has(context) ? timeOf(contexts.get(context)!) / 1000 : realTime.get(context)),
  });
  patchAccessor(prototype, 'state', {
    get(context) {
      const [progress, state] = [contexts.get(context), realState.get(context)];
      if (!progress || state === 'closed') return state;
      return progress.runsSince === undefined ? 'suspended' : 'running';
    },
  });
  for (const name of ANALYSER_READS) {
    patchMethod(globalNamed('AnalyserNode.prototype'), name, (_node, original, into) => {
      clock.warn(
        'A Web Audio analyser reads sound in real time, so what the page draws from it is not in step.',
      );
      original(into);
    });
  }
}
