import { NAMED_KEYS } from '../../driver/index.js';
import type { Target } from '../../mocks/protocol.js';
import { didYouMean } from '../../options/suggest.js';
import { BadValue, decimal, text, type Value } from '../../options/value.js';
import { isMapping, type Field } from '../../options/fields.js';
import type { Point } from '../../system/boxes.js';
import { target, type WrittenTarget } from './target.js';

export type Place = Target | Point;

export const place: Field<Place, WrittenTarget | Point> = {
  schema: { anyOf: [target.schema, pointSchema({ type: 'number', minimum: 0 })] },
  parse: (given, ...rest) => (isPoint(given) ? pointOf(given, 0) : target.parse(given, ...rest)),
};

export function isPoint(given: unknown): given is Record<string, unknown> {
  return isMapping(given) && ('x' in given || 'y' in given);
}

function pointOf(given: Record<string, unknown>, least: number): Point {
  const { x, y, ...others } = given;
  if (
    typeof x === 'number' &&
    typeof y === 'number' &&
    Math.min(x, y) >= least &&
    Object.keys(others).length === 0
  )
    return { x: Math.round(x), y: Math.round(y) };
  throw new BadValue('be a selector, visible text or a point such as { x: 100, y: 50 }', given);
}

function pointSchema(coordinate: object): object {
  return {
    type: 'object',
    properties: { x: coordinate, y: coordinate },
    required: ['x', 'y'],
    additionalProperties: false,
  };
}

export const scrollGoal: Field<Place | number | 'bottom', WrittenTarget | Point | number> = {
  schema: {
    anyOf: [target.schema, pointSchema({ type: 'number' })],
    description: 'A target, a distance from the top in pixels, a position { x, y }, "top" or "bottom"',
  },
  parse(given, ...rest) {
    if (given === 'bottom' || typeof given === 'number') return given;
    // In a page that is written from right to left, x is negative.
    if (isPoint(given)) return pointOf(given, -Infinity);
    const pixels = typeof given === 'string' ? /^(?:top|(\d+)px)$/.exec(given) : null;
    return pixels ? Number(pixels[1] ?? 0) : target.parse(given, ...rest);
  },
};

/** A number is a magnification. */
export const zoomGoal: Field<Place | number, WrittenTarget | Point | number> = {
  schema: { anyOf: [place.schema, { type: 'number', minimum: 1, maximum: 4 }] },
  parse(given, ...rest) {
    if (given === 'out' || given === 'reset' || given === false) return 1;
    if (typeof given !== 'number') return place.parse(given, ...rest);
    if (!(given >= 1 && given <= 4))
      throw new BadValue('be a target, "out", or a magnification from 1 to 4', given);
    return given;
  },
};

/** Text that may be empty, or only spaces. */
export const words: Value<string> = {
  schema: { type: ['string', 'number'] },
  parse(given) {
    if (typeof given !== 'string' && typeof given !== 'number')
      throw new BadValue('be text, in quotes', given);
    return String(given);
  },
};

const MODIFIERS = ['Control', 'Alt', 'Shift', 'Meta'];
const KEY_NAMES = new Map([
  ...[...NAMED_KEYS.keys()].map((name) => [name.toLowerCase(), name] as const),
  ...Object.entries({
    ctrl: 'Control',
    controlormeta: process.platform === 'darwin' ? 'Meta' : 'Control',
    option: 'Alt',
    cmd: 'Meta',
    command: 'Meta',
    esc: 'Escape',
    return: 'Enter',
    del: 'Delete',
    space: ' ',
  }),
  ...Object.entries({ up: 'ArrowUp', down: 'ArrowDown', left: 'ArrowLeft', right: 'ArrowRight' }),
]);

export const modifier: Value<string, 'Control' | 'Alt' | 'Shift' | 'Meta'> = {
  schema: { type: 'string', description: MODIFIERS.join(', ') },
  parse(given) {
    const key = KEY_NAMES.get(text.parse(given).toLowerCase()) ?? '';
    if (!MODIFIERS.includes(key)) throw new BadValue('be Control, Alt, Shift or Meta', given);
    return key;
  },
};

/** `Control+Shift+K`, as the keys to hold down in order. */
export const keys: Value<string[], string> = {
  schema: { type: ['string', 'number'], description: 'A key, after any modifiers: Enter, Control+A' },
  parse(given) {
    const typed = words
      .parse(given)
      .replace(/\s+/g, (spaces) => spaces[0]!)
      .split(/(?<=.)\s?\+\s?(?=.)/);
    const named = typed.map((name, index) => {
      const key = [...name].length === 1 ? name : KEY_NAMES.get(name.toLowerCase());
      if (key !== undefined && (index === typed.length - 1 || MODIFIERS.includes(key))) return key;
      const advice = key === undefined ? didYouMean(name, [...NAMED_KEYS.keys(), 'Space']) : '';
      throw new BadValue(
        `be a key after any modifiers, such as Enter or Control+A${advice && ` (${advice.trim()})`}`,
        given,
      );
    });
    // People write Control+A for the key that is marked A.
    const letterCase = named.includes('Shift') ? 'toUpperCase' : 'toLowerCase';
    return named.map((key) => (named.length > 1 && /^[a-z]$/i.test(key) ? key[letterCase]() : key));
  },
};

/** CSS pixels around a target. */
export const padding = decimal(0, 8192);
