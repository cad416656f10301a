const DEFAULT_FONT_SIZE = 16;
const PIXELS = new Map(
  Object.entries({ '': 1, px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, q: 96 / 101.6, pt: 96 / 72, pc: 16 }),
);
const EMS = new Map(Object.entries({ em: 1, rem: 1, ex: 0.5, ch: 0.5 }));

const NUMBER = /[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?/gi;
const LENGTH = new RegExp(`^(${NUMBER.source})\\s*([a-z]*)$`);

/** Converts a length to CSS pixels. Undefined if it is invalid or depends on the viewport, as `100%` does. */
export function pixelsOf(
  length: string | undefined,
  fontSize: number = DEFAULT_FONT_SIZE,
): number | undefined {
  const [, number, unit = ''] = LENGTH.exec(length?.trim().toLowerCase() ?? '') ?? [];
  const pixels = Number(number) * (PIXELS.get(unit) ?? (EMS.get(unit) ?? NaN) * fontSize);
  return Number.isFinite(pixels) ? pixels : undefined;
}

export function numbersOf(text: string | undefined): number[] {
  return (text?.match(NUMBER) ?? []).map(Number);
}
