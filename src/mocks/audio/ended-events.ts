import type { Clock } from '../clock/clock.js';
import type { Task } from '../clock/scheduler.js';
import { hideNativeEvents } from '../events.js';
import { globalNamed, patchConstructor, patchMethod } from '../patch.js';
import { clockedContextOf, type ClockedContext } from './clocked-context.js';
import { valueAt } from './parameters.js';

/** Each kind of source node, and the context's method that creates it. */
const SOURCES = {
  AudioBufferSourceNode: 'createBufferSource',
  ConstantSourceNode: 'createConstantSource',
  OscillatorNode: 'createOscillator',
};
const EPSILON_SECONDS = 1e-8;
const { dispatchEvent } = EventTarget.prototype;

/** A source node that has been started. Times are in seconds of its context. */
interface Playing {
  context: ClockedContext;
  /** The time at which `position` and `allowed` were last updated. At first, the start time. */
  reached: number;
  stop: number;
  /** The offset into the buffer, and how much of the `duration` passed to `start()` is left. */
  position: number;
  allowed: number;
  ending?: { at: number; task: Task };
}

/** Sends each source node's `ended` event at its exact page time. `onStart` is called whenever a source starts. */
export function mockEndedEvents(clock: Clock, onStart: () => void): void {
  const playing = new Map<AudioScheduledSourceNode, Playing>();

  const muteEnded = (node: AudioScheduledSourceNode): AudioScheduledSourceNode => {
    if (clockedContextOf(node.context)) hideNativeEvents(node, 'ended');
    return node;
  };
  for (const [kind, factory] of Object.entries(SOURCES)) {
    patchConstructor<AudioScheduledSourceNode>(kind, (construct, ...args: unknown[]) =>
      muteEnded(construct(...args)),
    );
    patchMethod(globalNamed('BaseAudioContext.prototype'), factory, (_context, original) =>
      muteEnded(original() as AudioScheduledSourceNode),
    );
  }

  /** The offline context lags a little behind page time, so a time in the past is moved up to the page's present. */
  const notBefore = ({ seconds }: ClockedContext, when: number | undefined): number =>
    Number(when ?? 0) >= 0 ? Math.max(seconds, Number(when ?? 0)) : when!;
  for (const { prototype } of [AudioScheduledSourceNode, AudioBufferSourceNode]) {
    patchMethod(prototype as AudioBufferSourceNode, 'start', (node, original, ...args) => {
      const context = clockedContextOf(node.context);
      if (!context) return original(...args);
      const [when, ...rest] = args;
      const start = notBefore(context, when);
      original(start, ...rest);
      const [offset = 0, duration = Infinity] = rest;
      playing.set(node, {
        context,
        reached: start,
        stop: Infinity,
        position: Number(offset),
        allowed: Number(duration),
      });
      onStart();
    });
  }
  patchMethod(AudioScheduledSourceNode.prototype, 'stop', (node, original, ...args) => {
    const source = playing.get(node);
    if (!source) return original(...args);
    const stop = notBefore(source.context, args[0]);
    original(stop);
    source.stop = stop;
  });

  /** Reschedules the end, since the page may have changed the rate, the loop or the stop, or suspended the context. */
  const expectEnd = (node: AudioScheduledSourceNode, source: Playing): void => {
    const { context, ending } = source;
    const at = context.state === 'running' ? endOf(node, source) : Infinity;
    if (at === (ending?.at ?? Infinity) || Math.abs(at - (ending?.at ?? NaN)) < EPSILON_SECONDS) return;
    ending?.task.cancel();
    source.ending = undefined;
    if (at === Infinity) return;
    const end = (): void => {
      source.ending = undefined;
      if (endOf(node, source) > context.seconds + EPSILON_SECONDS) return;
      playing.delete(node);
      dispatchEvent.call(node, new Event('ended'));
    };
    source.ending = { at, task: clock.schedule((at - context.seconds) * 1000, end) };
  };
  clock.add({
    settle() {
      for (const [node, source] of playing) {
        expectEnd(node, source);
        if (source.context.state === 'closed') playing.delete(node);
      }
    },
    move() {
      for (const [node, source] of playing) if (node instanceof AudioBufferSourceNode) playOn(node, source);
    },
  });
}

function rateOf({ playbackRate, detune }: AudioBufferSourceNode, seconds: number): number {
  return valueAt(playbackRate, seconds) * 2 ** (valueAt(detune, seconds) / 1200);
}

function playOn(node: AudioBufferSourceNode, source: Playing): void {
  const { reached, context } = source;
  if (context.seconds <= reached) return;
  const played = (context.seconds - reached) * rateOf(node, (reached + context.seconds) / 2);
  source.reached = context.seconds;
  source.allowed -= Math.abs(played);
  source.position += played;
  if (!node.loop || !node.buffer) return;
  const hasRange = node.loopStart >= 0 && node.loopEnd > node.loopStart;
  const [from, to] = hasRange
    ? [node.loopStart, Math.min(node.loopEnd, node.buffer.duration)]
    : [0, node.buffer.duration];
  if (source.position >= to && to > from) source.position = from + ((source.position - from) % (to - from));
}

/** When the source will end, if its rate does not change. */
function endOf(node: AudioScheduledSourceNode, { reached, stop, position, allowed }: Playing): number {
  if (!(node instanceof AudioBufferSourceNode) || !node.buffer) return stop;
  const rate = rateOf(node, reached);
  const inBuffer = node.loop ? Infinity : rate < 0 ? position : node.buffer.duration - position;
  const left = Math.min(allowed, inBuffer);
  return Math.min(stop, left <= 0 ? reached : reached + left / Math.abs(rate));
}
