import type { Clock } from '../clock/clock.js';
import { realFetch, realNow } from '../host.js';
import { globalNamed } from '../patch.js';
import type { ClockedContext } from './clocked-context.js';
import { MOST_SAMPLES } from './rendered-graph.js';

const CHANNELS = 2;
let count = 0;
const start = globalNamed<AudioScheduledSourceNode>('AudioScheduledSourceNode.prototype')?.start;

/** Sends a context's output to the proxy for --page-audio, as a WAV file in pieces. */
export class OutputRecorder {
  /** Takes the place of the context's destination. */
  readonly input: GainNode;
  private readonly url: string;
  private unsent: BlobPart[];
  private sending: Promise<unknown> = Promise.resolve();

  constructor(
    { context, graph }: ClockedContext,
    private readonly clock: Clock,
    routes: string,
  ) {
    this.url = `${routes}sound/graph-${realNow()}-${count++}`;
    this.unsent = [wavHeader(context.sampleRate)];
    this.input = new GainNode(context, { channelCount: CHANNELS, channelCountMode: 'explicit' });
    const splitter = this.input.connect(new ChannelSplitterNode(context, { numberOfOutputs: CHANNELS }));
    const analysers = Array.from({ length: CHANNELS }, (_, channel) =>
      splitter.connect(new AnalyserNode(context, { fftSize: MOST_SAMPLES }), channel),
    ) as AnalyserNode[];
    // A silent source keeps the analysers running, because Chrome stops nodes whose sources have all ended.
    const silence = new ConstantSourceNode(context, { offset: 0 });
    silence.connect(this.input);
    start!.call(silence);

    const latest = new Float32Array(MOST_SAMPLES);
    graph.isNeeded = true;
    graph.onRendered = (samples) => {
      const sound = new Float32Array(samples * CHANNELS);
      for (const [channel, analyser] of analysers.entries()) {
        analyser.getFloatTimeDomainData(latest);
        latest.subarray(-samples).forEach((sample, index) => (sound[index * CHANNELS + channel] = sample));
      }
      this.unsent.push(sound);
    };
  }

  /** Reports that the context has just played for `elapsed` milliseconds, starting at `from` seconds. */
  notePlayed(from: number, elapsed: number): void {
    const { url, clock } = this;
    const until = clock.pageTime;
    clock.note({
      sound: { url, at: until - elapsed, until, from, rate: 1, volume: 1, preservesPitch: true },
    });
  }

  send(): void {
    if (this.unsent.length === 0) return;
    const body = new Blob(this.unsent.splice(0));
    this.sending = this.sending
      .then(() => realFetch(this.url, { method: 'POST', body }))
      .catch(() =>
        this.clock.warn(
          'missing-sound',
          "Part of Web Audio's sound could not be handed over for --page-audio.",
        ),
      );
    this.clock.hold(this.sending);
  }
}

/** The header for 32-bit float samples and an unknown length. */
function wavHeader(sampleRate: number): ArrayBuffer {
  const [unknown, bytesPerSample] = [0xffffffff, 4 * CHANNELS];
  const tag = (text: string): number => new Uint32Array(new TextEncoder().encode(text).buffer)[0]!;
  const format = [3 | (CHANNELS << 16), sampleRate, sampleRate * bytesPerSample, bytesPerSample | (32 << 16)];
  return new Uint32Array([
    tag('RIFF'),
    unknown,
    tag('WAVE'),
    tag('fmt '),
    16,
    ...format,
    tag('data'),
    unknown,
  ]).buffer;
}
