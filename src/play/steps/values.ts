import { NAMED_KEYS } from '../../driver/index.js';
import type { Target } from '../../mocks/protocol.js';
import { didYouMean } from '../../options/suggest.js';
import { BadValue, text, type Value } from '../../options/value.js';
import { isMapping } from '../../options/fields.js';
import type { Point } from '../../system/boxes.js';

export type Place = Target | Point;

/** Selectors of Playwright, jQuery and XPath, which would otherwise be taken for text. */
const OTHER_SELECTOR_LANGUAGES =
  /:(has-text|text(-is|-matches)?|contains|eq|nth-match)\(|^[\w#.[=-]+\]?:visible\b|^(xpath=|role=|\/\/[\w*]+[[/])/;

export const target: Value<Target, string> = {
  schema: { type: ['string', 'number'], description: 'A CSS selector or visible text' },
  parse(given) {
    if (typeof given !== 'string' && typeof given !== 'number')
      throw new BadValue('be a CSS selector or visible text, in quotes', given);
    const typed = text.parse(given);
    if (typed.startsWith('text=')) return { text: typed.slice('text='.length), mayBePart: true };
    if (OTHER_SELECTOR_LANGUAGES.test(typed))
      throw new BadValue(
        'be a CSS selector or visible text. For :has-text("Save") and the like, write the text alone: Save',
        given,
      );
    if (typed.startsWith('css=')) return { selector: typed.slice('css='.length), mayBePart: false };
    // What looks like a selector must match a whole text, because a page about CSS may well mention ".saved".
    return { selector: typed, text: typed, mayBePart: !/^[#.[*]|^[a-z\d-]+$|\w[#.[:][\w-]/.test(typed) };
  },
};

const COORDINATE = { type: 'number', minimum: 0 };

export const place: Value<Place, string | Point> = {
  schema: {
    anyOf: [
      target.schema,
      {
        type: 'object',
        properties: { x: COORDINATE, y: COORDINATE },
        required: ['x', 'y'],
        additionalProperties: false,
      },
    ],
  },
  parse(given) {
    if (!isMapping(given)) return target.parse(given);
    const { x, y, ...others } = given;
    const isPoint =
      typeof x === 'number' && typeof y === 'number' && x >= 0 && y >= 0 && Object.keys(others).length === 0;
    if (!isPoint)
      throw new BadValue('be a selector, visible text or a point such as { x: 100, y: 50 }', given);
    return { x: Math.round(x), y: Math.round(y) };
  },
};

export const scrollGoal: Value<Target | number | 'bottom', string | number> = {
  schema: {
    type: ['string', 'number'],
    description: 'A target, a distance from the top in pixels, "top" or "bottom"',
  },
  parse(given) {
    if (given === 'bottom' || typeof given === 'number') return given;
    const pixels = typeof given === 'string' ? /^(?:top|(\d+)px)$/.exec(given) : null;
    return pixels ? Number(pixels[1] ?? 0) : target.parse(given);
  },
};

/** A number is a magnification. */
export const zoomGoal: Value<Place | number, string | Point | number> = {
  schema: { anyOf: [place.schema, { type: 'number', minimum: 1, maximum: 4 }] },
  parse(given) {
    if (given === 'out' || given === 'reset' || given === false) return 1;
    if (typeof given !== 'number') return place.parse(given);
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
