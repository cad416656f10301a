import type { Size } from '../system/boxes.js';
import { UsageError } from '../system/errors.js';
import { decode } from './decode.js';
import { SvgFault } from './fault.js';
import { unpack } from './gzip.js';
import { declarationOf, namespaceFor, namespaceRepairs } from './namespaces.js';
import type { Element } from './element.js';
import { parse } from './parse.js';
import { toPlainXml } from './plain-xml.js';
import { extentOf } from './extent.js';
import { scaling } from './scaling.js';
import { statedSize } from './size.js';
import { withAttributes } from './syntax.js';

/** The size that browsers give an image with no size of its own. */
const SMALLEST_GUESS: Size = { width: 300, height: 150 };

/** `width` and `height` are the SVG's own size in CSS pixels, and may be fractional. */
export interface SvgDocument extends Size {
  /** The file does not state both sides, so the size was estimated from its shapes. */
  sizeIsGuessed: boolean;
  /** Well-formed XML that scales to fill its iframe, to be served as UTF-8. Line numbers match the original file. */
  markup: string;
  warnings: string[];
}

type Edits = Map<Element, Map<string, string>>;

/** Reads an SVG and repairs common faults. `charset` comes from the HTTP Content-Type header. */
export function readSvg(bytes: Buffer, name: string, charset?: string): SvgDocument {
  try {
    const { text, isGuessed } = decode(unpack(bytes), charset);
    const guess = `${name} is not UTF-8 and names no encoding that fits, so it was read as Windows-1252. If its text looks wrong, save it as UTF-8.`;
    return { ...prepare(toPlainXml(text)), warnings: isGuessed ? [guess] : [] };
  } catch (error) {
    if (!(error instanceof SvgFault)) throw error;
    const place = error.line === undefined ? name : `${name}, line ${error.line}`;
    throw new UsageError(`${place}: ${error.message}`);
  }
}

function prepare(xml: string): Omit<SvgDocument, 'warnings'> {
  const edits: Edits = new Map();
  let first: Element | undefined;
  const { root, styleSheet, unboundPrefixes } = parse(xml, (element) => {
    const repairs = namespaceRepairs(element, (first ??= element));
    if (repairs.size > 0) edits.set(element, repairs);
  });
  const { width, height } = statedSize(root, styleSheet);
  const guess = width && height ? { width, height } : guessSize(xml);
  const size = { width: width ?? guess.width, height: height ?? guess.height };

  const bindings = [...unboundPrefixes].map(
    (prefix) => [declarationOf(prefix), namespaceFor(prefix)] as const,
  );
  edits.set(root, new Map([...bindings, ...(edits.get(root) ?? []), ...scaling(root, size, xml)]));
  return { ...size, sizeIsGuessed: !width || !height, markup: applyEdits(xml, edits) };
}

function guessSize(xml: string): Size {
  let { width, height } = SMALLEST_GUESS;
  parse(xml, (element) => {
    const [right, bottom] = extentOf(element);
    [width, height] = [Math.max(width, right), Math.max(height, bottom)];
  });
  return { width, height };
}

function applyEdits(xml: string, edits: Edits): string {
  let markup = '';
  let copied = 0;
  for (const [{ start, end, tag, parent }, values] of [...edits].sort(([a], [b]) => a.start - b.start)) {
    const startTag = withAttributes(xml.slice(start, end), values);
    // The root needs an end tag, so that the clock's script can go inside it.
    const isEmptyRoot = !parent && tag.isSelfClosing;
    markup += xml.slice(copied, start) + (isEmptyRoot ? `${startTag.slice(0, -2)}></${tag.name}>` : startTag);
    copied = end;
  }
  return markup + xml.slice(copied);
}
