import type { Clock } from '../clock/clock.js';
import { realFetch } from '../host.js';
import type { Player, Stretch } from '../media/player.js';
import { describe } from '../warnings/page-errors.js';
import { globalNamed } from '../patch.js';
import type { Blobs } from '../realms/blobs.js';
import type { ClockedContext } from './clocked-context.js';

// The native methods, saved before the mocks patch them.
const { arrayBuffer } = Response.prototype;
const decodeAudioData = globalNamed<BaseAudioContext>('BaseAudioContext.prototype')?.decodeAudioData;
const start = globalNamed<AudioBufferSourceNode>('AudioBufferSourceNode.prototype')?.start;
const stop = globalNamed<AudioScheduledSourceNode>('AudioScheduledSourceNode.prototype')?.stop;
const EPSILON_SECONDS = 1e-6;

/**
 * A media element's sound in an audio graph. The element is silent since it moves by seeking, so its file is decoded and
 * played by a buffer source.
 */
export class ElementSource {
  /** The node that the page gets. */
  readonly output: GainNode;
  private decoded: { url: string; buffer: AudioBuffer | undefined } | undefined;
  /** `reached` is in seconds into the file. */
  private playing: { node: AudioBufferSourceNode; reached: number; rate: number } | undefined;
  private volume = 1;
  private readonly gain: AudioParam;

  constructor(
    readonly context: ClockedContext,
    private readonly clock: Clock,
    private readonly blobs: Blobs,
  ) {
    this.output = new GainNode(context.context);
    this.gain = this.output.gain;
  }

  /** Schedules what the element has just played, from `since`, a context time that is not rendered yet. */
  async play(since: number, played?: { player: Player; stretches: Stretch[] }): Promise<void> {
    const buffer = played?.stretches.length ? await this.bufferOf(played.player) : undefined;
    if (!played || !buffer) return this.stop(since);
    const { rate, element, name } = played.player;
    if (rate !== 1 && element.preservesPitch)
      this.clock.warn(
        'limited-web-audio',
        `${name} changes its pitch with its rate in Web Audio, which it would not in a browser.`,
      );
    const volume = element.muted ? 0 : element.volume;
    if (volume !== this.volume) this.gain.value = this.volume = volume;
    let at = since;
    for (const [from, seconds] of played.stretches) {
      const { playing } = this;
      if (
        playing?.node.buffer !== buffer ||
        playing.rate !== rate ||
        Math.abs(playing.reached - from) > EPSILON_SECONDS
      ) {
        this.stop(at);
        const node = new AudioBufferSourceNode(this.context.context, { buffer, playbackRate: rate });
        node.connect(this.output);
        start!.call(node, at, from);
        this.playing = { node, reached: from, rate };
      }
      this.playing!.reached = from + seconds;
      at += seconds / rate;
    }
  }

  private stop(at: number): void {
    if (this.playing) stop!.call(this.playing.node, at);
    this.playing = undefined;
  }

  private async bufferOf({ element, name }: Player): Promise<AudioBuffer | undefined> {
    const { currentSrc: url } = element;
    if (this.decoded?.url === url) return this.decoded.buffer;
    const decoded: typeof this.decoded = (this.decoded = { url, buffer: undefined });
    const warningFor = (reason: string): string => `${name} is silent in Web Audio: ${reason}.`;
    const decoding = this.decode(element).then(
      (buffer) => (decoded.buffer = buffer),
      (error: unknown) =>
        this.clock.warn('limited-web-audio', warningFor(describe(error).replace(/\.$/, ''))),
    );
    await this.clock.limits.wait(decoding, this.clock.limits.forLoad(warningFor('it did not load in time')));
    return decoded.buffer;
  }

  private async decode({ currentSrc: url, crossOrigin }: HTMLMediaElement): Promise<AudioBuffer | undefined> {
    const content = this.blobs.contentOf(url);
    // A browser also gives silence for cross-origin media without CORS.
    if (/^https?:/.test(url) && crossOrigin === null && new URL(url).origin !== location.origin)
      return undefined;
    const credentials = crossOrigin === 'use-credentials' ? 'include' : 'same-origin';
    const response = content ? new Response(content) : await realFetch(url, { credentials });
    return decodeAudioData!.call(this.context.context, await arrayBuffer.call(response));
  }
}
