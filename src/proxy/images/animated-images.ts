import { createHash } from 'node:crypto';
import { decodeText } from '../../system/user-files.js';
import type { IncomingMessage } from 'node:http';
import { unescape } from 'node:querystring';
import type { ImageInfo } from '../../mocks/proxy-protocol.js';
import { messageOf } from '../../system/errors.js';
import { asksForDocument, mediaTypeOf, refusal, replyWith, type Exchange, type Reply } from '../exchange.js';
import { LARGEST_REWRITTEN_BYTES, readAll, readBody, withBody } from '../rewrite/body.js';
import { parseUrl, withoutFragment } from '../urls.js';
import { readFrames } from './frames.js';
import type { Frames } from './types.js';
import { animatedKindOf, isSvgMarkup } from './sniff.js';

type Description = ImageInfo | { problem: string } | null;

const STORED = { 'cache-control': 'max-age=86400' };
/** An entry in the list of URLs that means "a linked style sheet embeds animated images". */
const EMBEDDED_IN_STYLES = 'data:';

/** Detects animated images in responses, and serves their decoded frames to the mocks. */
export class AnimatedImages {
  private readonly byUrl = new Map<string, Description>();
  private readonly byContent = new Map<string, Promise<Description>>();
  private readonly redirects = new Map<string, string>();
  private readonly frames: Frames[] = [];

  constructor(
    private readonly routes: string,
    /** In a preview, the origin at which the page sees the site's images. */
    private readonly previewOrigin: (() => string) | undefined,
  ) {}

  /** The URLs of the animated images, including URLs that redirect to one. */
  urls(): string[] {
    if (this.byUrl.size === 0) return [];
    return [...this.byUrl.keys(), ...[...this.redirects.keys()].filter((url) => this.at(url))];
  }

  async inspect({ url, request }: Exchange, reply: Reply): Promise<Reply> {
    const type = mediaTypeOf(reply.headers);
    const isFramed = asksForDocument(request) && /^image\/(?!svg)/.test(type);
    const isImage = (asksForImage(request) || isFramed) && !url.pathname.startsWith(this.routes);
    const { location, 'content-length': length, 'content-encoding': encoding } = reply.headers;
    const next = isImage && location && parseUrl(location, url);
    if (next) this.redirects.set(url.href, withoutFragment(next.href));
    const isReadable =
      reply.status === 200 &&
      !(Number(length) > LARGEST_REWRITTEN_BYTES) &&
      encoding !== 'zstd' &&
      !type.startsWith('multipart/');
    if (!isReadable || request.method !== 'GET' || !(isImage || type === 'text/css')) return reply;

    const bytes = await readBody(reply);
    if (isImage) await this.notice(url, bytes);
    if (!isImage && dataUrlsIn(bytes).some(animatedKindOf)) this.byUrl.set(EMBEDDED_IN_STYLES, null);
    return withBody(reply, bytes);
  }

  async notice(url: URL, image: Buffer): Promise<void> {
    const description = await this.describe(image);
    if (description) this.byUrl.set(url.href, description);
  }

  async reply(name: string, { url, request }: Exchange): Promise<Reply | undefined> {
    const json = (description: Description): Reply =>
      replyWith(200, 'application/json', JSON.stringify(description));
    if (name === 'image') return json(await this.describe(await readAll(request)));
    if (name === 'image-at')
      return json(
        this.at(
          (await readAll(request)).toString().replace(this.previewOrigin?.() ?? url.origin, url.origin),
        ),
      );
    const [, id, index] = /^frame\/(\d+)\/(\d+)$/.exec(name) ?? [];
    const frames = this.frames[Number(id)];
    if (!frames) return undefined;
    return frames.png(Number(index)).then(
      (png) => replyWith(200, 'text/plain', `data:image/png;base64,${png.toString('base64')}`, STORED),
      () => refusal(500, 'Damaged Image'),
    );
  }

  private at(url: string, redirectsLeft = 20): Description {
    const next = this.redirects.get(url);
    return this.byUrl.get(url) ?? (next && redirectsLeft > 0 ? this.at(next, redirectsLeft - 1) : null);
  }

  private describe(bytes: Buffer): Promise<Description> {
    const kind = animatedKindOf(bytes);
    if (isSvgMarkup(bytes) && dataUrlsIn(bytes).some(isSurelyAnimated))
      return Promise.resolve({ problem: 'it embeds another animated image' });
    if (!kind) return Promise.resolve(null);
    if (kind === 'avif') return Promise.resolve({ problem: 'AVIF animations cannot be taken apart' });
    if (kind === 'svg') return Promise.resolve({ id: -1, delays: [], plays: 0, markup: decodeText(bytes) });
    const digest = createHash('sha256').update(bytes).digest('hex');
    if (!this.byContent.has(digest)) {
      const described = readFrames(bytes, kind).then(
        (frames) =>
          frames.delays.length > 1
            ? { id: this.frames.push(frames) - 1, delays: frames.delays, plays: frames.plays }
            : null,
        (error: unknown) => ({ problem: messageOf(error) }),
      );
      this.byContent.set(digest, described);
    }
    return this.byContent.get(digest)!;
  }
}

/** Checks Accept too, because Sec-Fetch-Dest is absent over plain HTTP and changed by a service worker's `fetch`. */
function asksForImage({ headers }: IncomingMessage): boolean {
  return headers['sec-fetch-dest'] === 'image' || (headers.accept?.startsWith('image/') ?? false);
}

/** A GIF counts only if it has the looping extension, so that a single-frame GIF causes no warning. */
function isSurelyAnimated(bytes: Buffer): boolean {
  const kind = animatedKindOf(bytes);
  return kind === 'gif' ? bytes.includes('NETSCAPE2.0') : kind !== undefined;
}

/** The decoded `data:` images in a style sheet or an SVG. */
function dataUrlsIn(css: Buffer): Buffer[] {
  const urls = css.toString('latin1').matchAll(/(?:url\(|href=)\s*(["']?)data:image\/([^,]*),/gi);
  return [...urls].map(({ 0: start, 1: quote, 2: type, index, input }) => {
    const data = input.slice(index + start.length, input.indexOf(quote || ')', index + start.length));
    return /base64/i.test(type!) ? Buffer.from(data, 'base64') : Buffer.from(unescape(data));
  });
}
