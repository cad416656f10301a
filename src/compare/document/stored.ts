// A baseline holds a description of its document, by which a later run names the cause of a difference.
import { createHash } from 'node:crypto';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { SeenElement, SeenPage } from '../../mocks/protocol.js';
import { areaOf, type Box } from '../../system/boxes.js';

const LARGEST_BYTES = 64 * 2 ** 20;

export interface Described extends SeenPage {
  /** Each text is replaced by its `checksumOf`. */
  hasChecksums?: true;
}

/** An element that has not changed is given as its index in the description before. */
interface Packed {
  styleNames?: string[];
  elements: Array<SeenElement | number>;
}

/** Twelve bits: enough to tell that a text has changed, and too few to tell what it was. */
export function checksumOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 3);
}

/** Packs the descriptions of a recording's frames, in order. */
export class DocumentPacker {
  private last: Described | undefined;
  private places = new Map<string, number>();

  constructor(private readonly redact: (text: string) => string) {}

  /** Undefined if the description is the one before. */
  pack(page: Described | undefined): string | undefined {
    if (!page || page === this.last) return undefined;
    const elements = page.hasChecksums ? page.elements : page.elements.map((each) => this.withoutText(each));
    const keys = elements.map((element) => JSON.stringify(element));
    const packed: Packed = {
      styleNames: String(page.styleNames) === String(this.last?.styleNames) ? undefined : page.styleNames,
      elements: elements.map((element, index) => this.places.get(keys[index]!) ?? element),
    };
    [this.last, this.places] = [page, new Map(keys.map((key, index) => [key, index]))];
    return deflateRawSync(JSON.stringify(packed)).toString('base64');
  }

  private withoutText({ words, label, styles, ...rest }: SeenElement): SeenElement {
    return {
      ...rest,
      label: this.redact(label),
      styles: styles.map((value) => value.replace(/url\(.*\)/s, 'url()')),
      words: words && { ...words, text: checksumOf(words.text) },
    };
  }
}

/** Throws if `text` is not what `pack` made after `before`. */
export function unpack(text: string, before: Described | undefined): Described {
  const json = inflateRawSync(Buffer.from(text, 'base64'), { maxOutputLength: LARGEST_BYTES }).toString();
  const { styleNames = before!.styleNames, elements: entries } = JSON.parse(json) as Packed;
  const elements = entries.map((entry) => (typeof entry === 'number' ? before!.elements[entry]! : entry));
  if (!styleNames.every(isText) || !elements.every(isWhole)) throw new Error('its document is incomplete');
  return { styleNames, elements, fonts: {}, hasChecksums: true };
}

function isWhole({ path, label, styles, box, words, nativeParts, motion, scrolledTo }: SeenElement): boolean {
  const boxes: Box[] = [box, words?.box ?? box, ...nativeParts.map((part) => part.box)];
  return (
    [path, label, ...styles, words?.text ?? '', motion?.timing ?? '', scrolledTo ?? ''].every(isText) &&
    boxes.every((each) => Number.isFinite(each.x + each.y + areaOf(each)))
  );
}

function isText(value: unknown): boolean {
  return typeof value === 'string';
}
