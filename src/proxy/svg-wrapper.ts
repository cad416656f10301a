import { replyWith, type Reply } from './exchange.js';
import { escapeAttribute } from './rewrite/html.js';
import type { SvgLayout } from '../svg/index.js';

/** A page that shows the SVG in an iframe, where it runs as a document, just as when it is opened directly. */
export function wrapperReply(svg: URL, { box }: SvgLayout): Reply {
  const place = `left: ${box.x}px; top: ${box.y}px; width: ${box.width}px; height: ${box.height}px`;
  const source = escapeAttribute(`${svg.pathname.replace(/^\/\//, '/.//')}${svg.search}${svg.hash}`);
  const frame = `<iframe src="${source}" scrolling="no" style="position: fixed; border: 0; ${place}"></iframe>`;
  return replyWith(200, 'text/html; charset=utf-8', `<!doctype html><link rel="icon" href="data:,">${frame}`);
}
