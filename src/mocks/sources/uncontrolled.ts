import type { Clock } from '../clock/clock.js';
import { nameOf } from '../page/locate.js';
import type { Tree } from '../page/tree.js';
import { globalNamed, patchAccessor, patchConstructor, patchMethod } from '../patch.js';
import { endpointOf } from './requests.js';

const ANALYSER_READS = [
  'getByteFrequencyData',
  'getByteTimeDomainData',
  'getFloatFrequencyData',
  'getFloatTimeDomainData',
];

/** Warns of what documents and workers can use that no clock can control. */
export function warnOfLiveSources(clock: Clock): void {
  for (const name of ['WebSocket', 'EventSource']) {
    patchConstructor<WebSocket | EventSource>(name, (construct, ...args: unknown[]) => {
      const source = construct(...args);
      // A greeting while the page loads, as from a development server, changes no timing.
      source.addEventListener('message', () => {
        if (clock.pageTime > 0)
          clock.warn(
            `The ${name} ${endpointOf(source.url)} sends messages in real time, not with the page's clock.`,
          );
      });
      return source;
    });
  }
  const live = {
    SharedWorker: 'A shared worker',
    RTCPeerConnection: 'A WebRTC connection',
    WebTransport: 'A WebTransport connection',
  };
  for (const [name, subject] of Object.entries(live)) {
    patchConstructor(name, (construct, ...args: unknown[]) => {
      clock.warn(`${subject} runs in real time, not with the page's clock.`);
      return construct(...args);
    });
  }
  for (const path of ['HTMLCanvasElement.prototype', 'OffscreenCanvas.prototype']) {
    patchMethod(globalNamed(path), 'getContext', (canvas, original, kind, ...rest) => {
      const context = original(kind, ...rest);
      if (context) hasContext.add(canvas);
      else if (kind === 'webgl' || kind === 'webgl2') warnOfMissingWebGl(clock, canvas);
      return context;
    });
  }
}

const hasContext = new WeakSet<object>();

function warnOfMissingWebGl(clock: Clock, canvas: object): void {
  // The page may go on to get another kind of context, such as an older WebGL.
  queueMicrotask(() => {
    if (!hasContext.has(canvas))
      clock.warn(
        'The page asked for WebGL, which this browser cannot give here. Use --browser chrome, or give Firefox a display, as xvfb-run does.',
      );
  });
}

/** Web Audio runs on the sound card's clock. Its `currentTime` is mocked, since pages animate by it; its signal cannot be. */
export function mockWebAudio(clock: Clock, wantsSound: boolean): void {
  const born = new WeakMap<object, number>();
  patchConstructor<AudioContext>('AudioContext', (construct, ...args: unknown[]) => {
    const context = construct(...args);
    born.set(context, clock.now);
    if (wantsSound) clock.warn('The page uses Web Audio, whose sound --page-audio cannot record.');
    return context;
  });
  const prototype = globalNamed<BaseAudioContext>('BaseAudioContext.prototype');
  const realTime = prototype && Object.getOwnPropertyDescriptor(prototype, 'currentTime')?.get;
  patchAccessor(prototype, 'currentTime', {
    get: (context) =>
      born.has(context) ? (clock.now - born.get(context)!) / 1000 : (realTime?.call(context) as number),
  });
  for (const name of ANALYSER_READS) {
    patchMethod(globalNamed('AnalyserNode.prototype'), name, (_node, original, ...args) => {
      clock.warn(
        'A Web Audio analyser reads sound in real time, so what the page draws from it is not in step.',
      );
      return original(...args);
    });
  }
}

/** Warns of elements that the browser animates out of any script's reach. */
export function warnOfBuiltInMotion(clock: Clock, tree: Tree): void {
  const elements = tree.tracker('marquee, progress');
  clock.add({
    layout(shown) {
      for (const element of shown ? elements() : []) {
        const moves =
          element.matches('marquee, :indeterminate') &&
          element.checkVisibility({ visibilityProperty: true }) &&
          (element.localName === 'marquee' || getComputedStyle(element).appearance !== 'none');
        if (moves)
          clock.warn(
            `The browser animates ${nameOf(element)} by itself, in real time. Leave it out with --hide.`,
          );
      }
    },
  });
}
