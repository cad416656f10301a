import { decode } from './decode.js';
import { unpackStart } from './gzip.js';
import { nameOfTag, prologOf, TOKEN } from './syntax.js';

/** Whether a file is an SVG, by its extension or else by its content. The first 64 kB are enough. */
export function isSvg(name: string, firstBytes: Buffer): boolean {
  if (/\.(svgz?|svg\.gz)$/i.test(name)) return true;
  const { text } = decode(unpackStart(firstBytes));
  const { declaration, doctype, rootStart } = prologOf(text);
  const doctypeName = /<!DOCTYPE\s+([^\s>[]+)/i.exec(
    text.slice(doctype?.start, doctype?.end ?? rootStart),
  )?.[1];
  if (doctypeName !== undefined) return isSvgName(doctypeName);
  if (rootStart === undefined || !/^[\s\0]*</.test(text)) return false;
  const body = text.slice(rootStart);
  if (!isSvgName(nameOfTag(body))) return false;
  if (declaration) return true;
  // An HTML page needs no <html> tag, so it may begin with an inline <svg>.
  const rest = afterRoot(body);
  if (rest !== undefined && /<[a-z]/i.test(rest)) return false;
  return !/\.html?$/i.test(name) || (rest !== undefined && /^[^>]*\sxmlns/.test(body));
}

function isSvgName(name: string): boolean {
  return /^([^:]+:)?svg$/.test(name);
}

/** The text after the root's end tag, or undefined if `body` does not include that tag. */
function afterRoot(body: string): string | undefined {
  let depth = 0;
  for (const { 2: tag, index } of body.matchAll(TOKEN)) {
    if (!tag || !isSvgName(nameOfTag(tag.replace('</', '<')))) continue;
    if (!tag.endsWith('/>')) depth += tag.startsWith('</') ? -1 : 1;
    if (depth === 0) return body.slice(index + tag.length);
  }
  return undefined;
}
