import { rectsOfText } from '../inspection/regions.js';
import type { Piece } from './reading.js';

/** Placed pieces are one word if they are closer than this many ems, and one line up to the second. */
const [TOUCHING, BESIDE] = [0.2, 1];

/** Pieces that a visitor reads as one text. */
export interface Line {
  text: string;
  /** The same with the case that styles give it. It is as long. */
  shown: string;
  /** Each with the place in `text` where it starts. */
  pieces: Array<{ piece: Piece; start: number }>;
}

export function linesOf(pieces: Piece[]): Line[] {
  const lines: Line[] = [];
  for (const [index, piece] of pieces.entries()) {
    const { gap, text } = piece;
    const joint =
      gap === 'placed' ? jointOf(pieces[index - 1]!, piece) : { none: '', space: ' ', block: undefined }[gap];
    if (joint === undefined) lines.push({ text: '', shown: '', pieces: [] });
    const line = lines.at(-1)!;
    line.text += (joint ?? '') + text;
    line.shown += (joint ?? '') + inItsCase(piece);
    line.pieces.push({ piece, start: line.text.length - text.length });
  }
  return lines;
}

function jointOf(before: Piece, after: Piece): string | undefined {
  // Text that is split into letters is so in order to move them, so their places say nothing.
  if (before.text.trim().length <= 2 && after.text.trim().length <= 2) return '';
  const rectsOf = ({ source }: Piece): DOMRect[] => (typeof source === 'string' ? [] : rectsOfText(source));
  const [one, other] = [rectsOf(before).at(-1), rectsOf(after)[0]];
  if (!one || !other) return undefined;
  const em = Math.min(one.height, other.height);
  const across = Math.max(other.left - one.right, one.left - other.right);
  const down = Math.max(other.top - one.bottom, one.top - other.bottom);
  if (Math.max(across, down) > BESIDE * em || (down > -em / 2 && after.owner.isUpright)) return undefined;
  return across > TOUCHING * em ? ' ' : '';
}

function inItsCase({ text, owner }: Piece): string {
  const { textTransform } = owner.style;
  if (textTransform === 'none') return text;
  const letters = textTransform === 'capitalize' ? /(?<!\p{L})\p{L}/gu : /\p{L}/gu;
  return text.replace(letters, (letter) => {
    const changed = textTransform === 'lowercase' ? letter.toLowerCase() : letter.toUpperCase();
    return changed.length === letter.length ? changed : letter;
  });
}
