import { Parser } from 'htmlparser2';
import { parseUrl } from '../urls.js';
import { admitMocks, type Admission } from './csp.js';

interface HtmlRewrite {
  url: URL;
  admission: Omit<Admission, 'swappedUrls'>;
  isSwapped: (url: URL) => boolean;
  /** The script elements to insert, given the content of a meta refresh. */
  scripts: (refresh: string | undefined) => string;
}

interface Tag {
  name: string;
  attributes: Record<string, string>;
  /** Where each attribute is in the text. */
  spans: Map<string, [number, number]>;
}

type Edit = [from: number, to: number, text: string];

/** The leading comments, doctype, <html> and <head>. A script after them changes neither quirks mode nor the DOM. */
const PROLOGUE =
  /^(?:\xef\xbb\xbf)?(?:\s+|<!--(?:-?>|[^]*?--!?>)|<[?!](?!--)[^>]*>|<(?:html|head)(?=[\s/>])(?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*>)*/i;
const NEEDS_PARSING = /integrity|http-equiv|shadowrootmode/i;

/** Inserts the mocks before the page's own scripts, and edits the few attributes that would stop them from working. */
export function rewriteHtml(html: string, rewrite: HtmlRewrite): { html: string; swappedUrls: string[] } {
  const tags = NEEDS_PARSING.test(html) ? readTags(html) : [];
  const edits: Edit[] = [];
  const set = ({ spans }: Tag, name: string, value: string): number =>
    edits.push([...spans.get(name)!, `${name}="${escapeAttribute(value)}"`]);

  const baseTag = tags.find(({ name, attributes }) => name === 'base' && attributes.href);
  const base = parseUrl(baseTag?.attributes.href, rewrite.url) ?? rewrite.url;
  const swappedUrls: string[] = [];
  for (const tag of tags.filter(({ attributes }) => attributes.integrity)) {
    const target = parseUrl(tag.attributes.src ?? tag.attributes.href, base);
    if (!target || !rewrite.isSwapped(target)) continue;
    swappedUrls.push(`${target.origin}${target.pathname.replace(/[;,]/g, encodeURIComponent)}`);
    set(tag, 'integrity', '');
  }

  let refresh: string | undefined;
  for (const tag of tags) {
    const { content, shadowrootmode, 'http-equiv': header } = tag.attributes;
    // No script can reach into a closed declarative shadow root, so make it open.
    if (tag.name === 'template' && shadowrootmode?.toLowerCase() === 'closed')
      set(tag, 'shadowrootmode', 'open');
    if (tag.name !== 'meta' || content === undefined) continue;
    if (header?.toLowerCase() === 'content-security-policy') {
      set(tag, 'content', admitMocks(content, { ...rewrite.admission, swappedUrls }));
    } else if (header?.toLowerCase() === 'refresh') {
      refresh ??= Buffer.from(content, 'latin1').toString();
      set(tag, 'http-equiv', 'pagereel-refresh');
    }
  }

  const start = PROLOGUE.exec(html)![0].trimEnd().length;
  edits.push([start, start, rewrite.scripts(refresh)]);
  edits.sort((a, b) => b[0] - a[0]);
  const edited = edits.reduce(
    (text, [from, to, insert]) => text.slice(0, from) + insert + text.slice(to),
    html,
  );
  return { html: unpinImportMaps(edited, base, rewrite), swappedUrls };
}

function readTags(html: string): Tag[] {
  const tags: Tag[] = [];
  let spans = new Map<string, [number, number]>();
  let inertDepth = 0;
  const parser: Parser = new Parser({
    onopentagname: () => (spans = new Map<string, [number, number]>()),
    onattribute: (name) => spans.has(name) || spans.set(name, [parser.startIndex, parser.endIndex]),
    onopentag(name, attributes) {
      if (name === 'noscript') inertDepth++;
      if (inertDepth === 0 && /^(base|link|meta|script|template)$/.test(name))
        tags.push({ name, attributes, spans });
    },
    onclosetag: (name) => name === 'noscript' && inertDepth--,
  });
  parser.end(html);
  return tags;
}

/** Removes the integrity hashes of swapped modules from import maps, where they appear as `"url": "sha384-…"`. */
function unpinImportMaps(html: string, base: URL, { isSwapped }: HtmlRewrite): string {
  return html.replace(/<script[^>]*importmap[^]*?<\/script/gi, (map) =>
    map.replace(/"([^"]+)"\s*:\s*"sha\d+-[^"]*"/g, (pin, href: string) => {
      const target = parseUrl(href, base);
      return target && isSwapped(target) ? `"${href}": ""` : pin;
    }),
  );
}

export function escapeAttribute(text: string): string {
  return text.replace(/[&"<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
