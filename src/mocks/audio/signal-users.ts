import type { Clock } from '../clock/clock.js';
import { globalNamed, nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';
import { leaveUncounted } from '../background/ports.js';
import { clockedContextOf } from './clocked-context.js';
import { CAN_RENDER } from './rendered-graph.js';

const ANALYSER_READS = [
  'getByteFrequencyData',
  'getByteTimeDomainData',
  'getFloatFrequencyData',
  'getFloatTimeDomainData',
];

/** Starts rendering a graph once it has a node through which the page can read the signal. Warns if the browser cannot. */
export function watchSignalUsers(clock: Clock): void {
  const need = <Node extends AudioNode>(node: Node): Node => {
    const context = clockedContextOf(node.context);
    if (context) context.graph.isNeeded = true;
    return node;
  };
  const use = ({ context }: AudioNode, user: string): void => {
    if (!CAN_RENDER && clockedContextOf(context))
      clock.warn(
        'limited-web-audio',
        `This browser cannot render Web Audio in step with the clock, so ${user} gets only silence. Use --browser chrome.`,
      );
  };

  for (const kind of ['AnalyserNode', 'AudioWorkletNode', 'DynamicsCompressorNode'])
    patchConstructor<AudioNode>(kind, (construct, ...args: unknown[]) => need(construct(...args)));
  for (const factory of ['createAnalyser', 'createDynamicsCompressor', 'createScriptProcessor']) {
    patchMethod(globalNamed('BaseAudioContext.prototype'), factory, (_context, original, ...args) => {
      const node = need(original(...args) as AudioNode);
      if (factory === 'createScriptProcessor') use(node, 'a script processor');
      return node;
    });
  }

  for (const name of ANALYSER_READS) {
    patchMethod(AnalyserNode.prototype, name as 'getByteFrequencyData', (node, original, ...args) => {
      use(node, 'an analyser');
      original(...args);
    });
  }
  const reduction = nativeAccessor(DynamicsCompressorNode.prototype, 'reduction');
  patchAccessor(DynamicsCompressorNode.prototype, 'reduction', {
    get: (node) => (use(node, 'a compressor'), reduction.get(node)),
  });
  const worklet = globalNamed<AudioWorkletNode>('AudioWorkletNode.prototype');
  const nativePort = worklet && nativeAccessor(worklet, 'port');
  patchAccessor(worklet, 'port', {
    get(node) {
      const port = nativePort!.get(node);
      use(node, 'an audio worklet');
      leaveUncounted(port);
      return port;
    },
  });
}
