import { PagereelError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { readUserBytes } from '../system/user-files.js';
import { asksForDocument, charsetOf, mediaTypeOf, replyWith, type Exchange, type Reply } from './exchange.js';
import { labelOf, type Input } from './input.js';
import { LARGEST_REWRITTEN_BYTES, readBody } from './rewrite/body.js';
import { escapeAttribute } from './rewrite/html.js';
import { fitSvg, readSvg, type SvgDocument, type SvgLayout } from '../svg/index.js';

/** Handles an input that is an SVG. A file is recognised at the start, and a URL only by its response. */
export class SvgInput {
  found: { url: URL; wrapperUrl: URL; document: SvgDocument; layout: SvgLayout } | undefined;
  private awaitsFirstDocument = true;

  constructor(
    private readonly input: Input,
    private readonly wanted: { width?: number; height?: number },
    private readonly routes: string,
    private readonly job: Job,
  ) {}

  async readIfLocal(): Promise<void> {
    const { local, url, label } = this.input;
    if (!local?.isSvg) return;
    const advice = 'Simplify it, or move the pictures in it to files beside it';
    const bytes = await readUserBytes('the input', local.file, LARGEST_REWRITTEN_BYTES, advice);
    this.adopt(url, readSvg(bytes, label));
  }

  /** Answers with the wrapper page, or with the repaired SVG for the wrapper's iframe. */
  reply({ url, request }: Exchange): Reply | undefined {
    if (!this.found || !asksForDocument(request)) return undefined;
    const { url: svgUrl, wrapperUrl, document, layout } = this.found;
    if (url.href === wrapperUrl.href) return wrapperReply(svgUrl, layout);
    const isSvgItself =
      url.origin === svgUrl.origin && url.pathname === svgUrl.pathname && url.search === svgUrl.search;
    return isSvgItself ? replyWith(200, 'image/svg+xml; charset=utf-8', document.markup) : undefined;
  }

  /** If the input turns out to be an SVG, stores it and answers with a blank page. The wrapper page is loaded next. */
  async inspect(url: URL, reply: Reply): Promise<Reply> {
    const isInput = this.awaitsFirstDocument && !this.input.local;
    this.awaitsFirstDocument = false;
    if (!isInput || reply.status !== 200 || mediaTypeOf(reply.headers) !== 'image/svg+xml') return reply;
    const bytes = await readBody(reply);
    try {
      this.adopt(
        new URL(this.input.url.hash, url),
        readSvg(bytes, labelOf(url.href), charsetOf(reply.headers)),
      );
    } catch (error) {
      if (!(error instanceof PagereelError)) throw error;
      this.job.fail(error);
    }
    return replyWith(200, 'text/html', '<!doctype html>');
  }

  private adopt(url: URL, document: SvgDocument): void {
    const layout = fitSvg(document, this.wanted);
    for (const warning of document.warnings) this.job.warn('guessed-encoding', warning);
    if (document.sizeIsGuessed) {
      const size = `${Math.ceil(document.width)}x${Math.ceil(document.height)}`;
      this.job.warn(
        'guessed-size',
        `${this.input.label} does not give its full size, so it is taken to be ${size}. Give it a viewBox to choose.`,
      );
    }
    this.found = { url, wrapperUrl: new URL(`${this.routes}svg.html`, url.origin), document, layout };
  }
}

/** A page that shows the SVG in an iframe, where it runs as a document, just as when it is opened directly. */
function wrapperReply(svg: URL, { box }: SvgLayout): Reply {
  const place = `left: ${box.x}px; top: ${box.y}px; width: ${box.width}px; height: ${box.height}px`;
  const source = escapeAttribute(`${svg.pathname.replace(/^\/\//, '/.//')}${svg.search}${svg.hash}`);
  const frame = `<iframe src="${source}" scrolling="no" style="position: fixed; border: 0; ${place}"></iframe>`;
  return replyWith(200, 'text/html; charset=utf-8', `<!doctype html><link rel="icon" href="data:,">${frame}`);
}
