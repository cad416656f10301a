import { text } from 'node:stream/consumers';
import type { Job } from '../system/job.js';
import { withDeadline } from '../system/waiting.js';
import { asksForMedia, replyWith, type Exchange, type Reply } from './exchange.js';
import { labelOf } from './input.js';
import { fileReply } from './local/file-reply.js';
import type { BodyStore, SavedFile } from './stored-body.js';
import { parseUrl, withoutFragment } from './urls.js';

/** The sizes of video that are copied. There is a maximum because the whole file must be fetched first. */
const BYTES = { least: 50_000, most: 60 * 2 ** 20 };
/** How long to wait for the page to say whether a video plays, which it does at about the time of the request. */
const LONGEST_NOTICE_MS = 1000;

/** Writes a copy of `file` that is quicker to seek in. Resolves to false if it made no copy. */
export type VideoCopier = (file: string, copy: string) => Promise<boolean>;

/** Gives the browser a copy that is quick to seek in, in place of each video that plays as soon as it loads. */
export class VideoCopies {
  private readonly kept = new Map<string, Promise<SavedFile | undefined>>();
  private readonly notices = new Map<string, { plays: Promise<boolean>; tell: (plays: boolean) => void }>();

  constructor(
    private readonly copier: VideoCopier | undefined,
    private readonly store: BodyStore,
    private readonly job: Job,
  ) {}

  async receive(name: string, { request }: Exchange): Promise<Reply | undefined> {
    if (name !== 'video-plays' && name !== 'video-rests') return undefined;
    this.noticeOf(withoutFragment(await text(request))).tell(name === 'video-plays');
    return replyWith(200, 'text/plain', '');
  }

  async answer(exchange: Exchange, original: () => Promise<Reply>): Promise<Reply> {
    const { url, request } = exchange;
    if (!this.copier || !asksForMedia(request)) return original();
    if (!this.kept.has(url.href)) {
      const first = original();
      const keeping = first.then((reply) => this.keep(exchange, reply, original));
      // The browser must get the same bytes in all its requests, so the first one decides.
      this.kept.set(
        url.href,
        keeping.catch(() => undefined),
      );
      if (!(await keeping)) return first;
    }
    const kept = await this.kept.get(url.href);
    if (!kept) return original();
    const reply = await fileReply(request, kept.file, 'video/mp4');
    // Without `no-store`, Chrome and Firefox would write the large copy to their disk caches.
    return { ...reply, headers: { ...kept.headers, ...reply.headers, 'cache-control': 'no-store' } };
  }

  private async keep(
    { url, request }: Exchange,
    first: Reply,
    again: () => Promise<Reply>,
  ): Promise<SavedFile | undefined> {
    const { location, 'content-type': type = '' } = first.headers;
    const next = location && parseUrl(location, url);
    if (next) this.notices.set(next.href, this.noticeOf(url.href));
    const size = Number(
      /\/(\d+)$/.exec(first.headers['content-range'] ?? '')?.[1] ?? first.headers['content-length'],
    );
    const isCandidate = first.status < 300 && /^video\/mp4/.test(type) && !first.headers['content-encoding'];
    if (!isCandidate || !(size >= BYTES.least && size <= BYTES.most)) return undefined;
    if (!(await withDeadline(this.noticeOf(url.href).plays, LONGEST_NOTICE_MS, () => false)))
      return undefined;

    const isWhole = ({ headers }: Reply): boolean => Number(headers['content-length']) === size;
    let whole = first;
    if (!isWhole(first)) {
      const { range } = request.headers;
      request.headers.range = 'bytes=0-';
      whole = await again().finally(() => (request.headers.range = range));
      (isWhole(whole) ? first : whole).body.destroy();
      if (!isWhole(whole)) return undefined;
    }
    const { file } = await this.store.save(whole.body);
    const isCopied = await this.copier!(file, `${file}-copy`);
    if (isCopied) this.job.log(`Copied ${labelOf(url.href)} as key frames`);
    const { 'content-range': _range, 'content-length': _length, etag: _tag, ...headers } = whole.headers;
    return { file: isCopied ? `${file}-copy` : file, headers };
  }

  private noticeOf(href: string): { plays: Promise<boolean>; tell: (plays: boolean) => void } {
    if (!this.notices.has(href)) {
      let tell!: (plays: boolean) => void;
      this.notices.set(href, { plays: new Promise((resolve) => (tell = resolve)), tell });
    }
    return this.notices.get(href)!;
  }
}
