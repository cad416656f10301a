import { globalNamed, nativeAccessor, patchAccessor, patchMethod } from '../patch.js';
import { Automation, type Change } from './automation.js';
import { clockedContextOf, type ClockedContext } from './clocked-context.js';

const SPATIAL = ['X', 'Y', 'Z'].flatMap((axis) => [`position${axis}`, `orientation${axis}`]);
const PARAMETERS: Record<string, string[]> = {
  AudioBufferSourceNode: ['playbackRate', 'detune'],
  BiquadFilterNode: ['frequency', 'detune', 'Q', 'gain'],
  ConstantSourceNode: ['offset'],
  DelayNode: ['delayTime'],
  DynamicsCompressorNode: ['threshold', 'knee', 'ratio', 'attack', 'release'],
  GainNode: ['gain'],
  OscillatorNode: ['frequency', 'detune'],
  PannerNode: SPATIAL,
  StereoPannerNode: ['pan'],
};

const known = new WeakMap<AudioParam, { automation: Automation; context: ClockedContext }>();

/** A parameter's value at a time of its context. */
export function valueAt(parameter: AudioParam, seconds: number): number {
  return known.get(parameter)?.automation.valueAt(seconds) ?? parameter.value;
}

/** Computes the values of audio parameters, which the browser knows only as far as it has rendered. */
export function mockParameters(): void {
  const { prototype } = AudioParam;
  const value = nativeAccessor(prototype, 'value');
  for (const [kind, names] of Object.entries(PARAMETERS)) {
    const owner = globalNamed<AudioNode & Record<string, AudioParam>>(`${kind}.prototype`)!;
    for (const name of names) {
      const native = nativeAccessor(owner, name);
      patchAccessor(owner, name, {
        get(node) {
          const [parameter, context] = [native.get(node), clockedContextOf(node.context)];
          if (context && !known.has(parameter))
            known.set(parameter, { automation: new Automation(value.get(parameter)), context });
          return parameter;
        },
      });
    }
  }

  const add = (parameter: AudioParam, change: Change): void => {
    const { automation, context } = known.get(parameter) ?? {};
    automation?.add({ ...change, time: Math.max(change.time, context!.seconds) }, context!.seconds);
  };
  patchAccessor(prototype, 'value', {
    get(parameter) {
      const context = known.get(parameter)?.context;
      if (!context) return value.get(parameter);
      const { minValue, maxValue } = parameter;
      return Math.fround(Math.min(maxValue, Math.max(minValue, valueAt(parameter, context.seconds))));
    },
    set(parameter, given) {
      value.set(parameter, given);
      add(parameter, { kind: 'set', time: 0, value: Number(given) });
    },
  });

  const effects: Record<string, (parameter: AudioParam, ...args: number[]) => void> = {
    setValueAtTime: (parameter, to, time) => add(parameter, { kind: 'set', time, value: to }),
    linearRampToValueAtTime: (parameter, to, time) => add(parameter, { kind: 'linear', time, value: to }),
    exponentialRampToValueAtTime: (parameter, to, time) =>
      add(parameter, { kind: 'exponential', time, value: to }),
    setTargetAtTime: (parameter, to, time, timeConstant) =>
      add(parameter, { kind: 'target', time, value: to, timeConstant }),
    cancelScheduledValues: (parameter, time) => known.get(parameter)?.automation.cancelFrom(time),
    cancelAndHoldAtTime: (parameter, time) => known.get(parameter)?.automation.holdFrom(time),
  };
  for (const [name, effect] of Object.entries(effects)) {
    patchMethod(prototype, name as 'setTargetAtTime', (parameter, original, ...args) => {
      original(...args);
      effect(parameter, ...args.map(Number));
      return parameter;
    });
  }
  patchMethod(prototype, 'setValueCurveAtTime', (parameter, original, ...args) => {
    original(...args);
    const [values, time, duration] = args;
    add(parameter, {
      kind: 'curve',
      time: Number(time),
      values: Array.from(values, Number),
      duration: Number(duration),
    });
    return parameter;
  });
}
