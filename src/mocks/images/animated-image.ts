import { realFetch } from '../host.js';
import type { ImageInfo } from '../proxy-protocol.js';
import { imageLoaded, isInView } from '../network/loading.js';
import { FrozenSvg } from './frozen-svg.js';

const setSource = Object.getOwnPropertyDescriptor(HTMLImageElement.prototype, 'src')!.set!;
const { text: readText } = Response.prototype;

/** An animated image, as still pictures that are made when they are needed. */
export class AnimatedImage {
  /** The URL of the picture for the time last given to `prepare`. */
  picture: string | undefined;
  /** The time at which the image was first shown. */
  private since: number | undefined;
  private key = -1;
  /** Keeps the picture in the browser's memory, so that a style can show it without loading it. */
  private loaded: HTMLImageElement | undefined;
  private readonly svg: FrozenSvg | undefined;

  constructor(
    private readonly info: ImageInfo,
    /** The URL of a frame, without the frame's number. */
    private readonly framesUrl: string,
  ) {
    this.svg = info.markup === undefined ? undefined : new FrozenSvg(info.markup);
  }

  get isSvg(): boolean {
    return this.svg !== undefined;
  }

  get width(): number | undefined {
    return this.loaded?.naturalWidth;
  }

  /** Starts the animation if this element shows it. A loop starts once it is displayed, as nobody can tell where it began. */
  noteUse(element: Element, now: number): void {
    if (this.since !== undefined || !element.checkVisibility({ visibilityProperty: true })) return;
    const isLoop = this.info.plays === 0 && !this.svg;
    if (isLoop || isInView(element)) this.since = now;
  }

  async prepare(now: number): Promise<void> {
    const time = now - (this.since ?? now);
    const key = this.svg ? time : frameAt(this.info, time);
    if (key === this.key) return;
    this.key = key;
    // Use a data URL, which Chrome shows at once. It would load a blob URL in a style again, asynchronously.
    const url = this.svg
      ? `data:image/svg+xml,${encodeURIComponent(this.svg.at(time))}`
      : await fetchFrame(`${this.framesUrl}${key}`);
    this.loaded = document.createElementNS('http://www.w3.org/1999/xhtml', 'img') as HTMLImageElement;
    setSource.call(this.loaded, url);
    await imageLoaded(this.loaded);
    this.picture = url;
  }
}

async function fetchFrame(url: string): Promise<string> {
  const response = await realFetch(url);
  if (!response.ok) throw new Error('a frame could not be decoded');
  return readText.call(response);
}

function frameAt({ delays, plays }: Pick<ImageInfo, 'delays' | 'plays'>, time: number): number {
  const length = delays.reduce((sum, delay) => sum + delay, 0);
  const nudged = time + 1e-3;
  if (plays > 0 && nudged >= plays * length) return delays.length - 1;
  let left = nudged % length;
  return delays.findIndex((delay) => (left -= delay) < 0);
}
