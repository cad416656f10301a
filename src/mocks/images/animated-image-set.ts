import type { Clock } from '../clock/clock.js';
import { realFetch } from '../host.js';
import { describe } from '../warnings/page-errors.js';
import type { ImageInfo } from '../proxy-protocol.js';
import type { Blobs } from '../realms/blobs.js';
import { endpointOf, withoutFragment } from '../network/urls.js';
import { AnimatedImage } from './animated-image.js';

const MOST_REMEMBERED = 2000;
/** Rules out most embedded images without asking the proxy. */
const SURELY_STILL =
  /^data:image\/(jpe?g|bmp|x-icon)|^data:image\/svg\+xml(?![^,]*base64)(?![^]*(animat|(<|%3c)set))/i;

/** The document's animated images, by URL. The proxy detects them and decodes their frames. */
export class AnimatedImageSet {
  /** The URLs that the proxy has seen to be animated. */
  announced = new Set<string>();
  private readonly known = new Map<string, AnimatedImage | undefined>();

  constructor(
    private readonly clock: Clock,
    private readonly blobs: Blobs,
    private readonly routes: string,
  ) {}

  /** Undefined for a still image. Also undefined for a new URL, until the proxy has inspected it. */
  get(href: string): AnimatedImage | undefined {
    const url = withoutFragment(href);
    const isEmbedded = /^(data|blob):/i.test(url);
    if (this.known.has(url) || (isEmbedded ? SURELY_STILL.test(url) : !this.announced.has(url)))
      return this.known.get(url);
    if (this.known.size > MOST_REMEMBERED)
      for (const [each, image] of this.known) if (!image) this.known.delete(each);
    this.known.set(url, undefined);
    this.clock.hold(this.inspect(url, isEmbedded).catch((error: unknown) => this.warn(url, describe(error))));
    return undefined;
  }

  get hasAny(): boolean {
    return this.announced.size > 0 || [...this.known.values()].some(Boolean);
  }

  warn(url: string, reason: string): void {
    const name = /^https?:/.test(url) ? ` ${endpointOf(url)}` : '';
    this.clock.warn(
      'real-time-image',
      `The animated image${name} plays in real time, not with the page's clock: ${reason}.`,
    );
  }

  private async inspect(url: string, isEmbedded: boolean): Promise<void> {
    const body = isEmbedded ? this.blobs.contentOf(url) : url;
    if (body === undefined) return;
    const answer = await realFetch(`${this.routes}${isEmbedded ? 'image' : 'image-at'}`, {
      method: 'POST',
      body,
    });
    const info = (await answer.json()) as ImageInfo | { problem: string } | null;
    if (info && 'problem' in info) this.warn(url, info.problem);
    else if (info) this.known.set(url, new AnimatedImage(info, `${this.routes}frame/${info.id}/`));
  }
}
