import { colour, type Colour } from './picture.js';
import { BadValue, decimal, text, toggle, type Value } from './value.js';
import { isMapping, readFields, schemaOf, type Field, type Written } from './fields.js';

export interface Gradient {
  /** In degrees, as in CSS. */
  angle: number;
  /** `at` runs from 0 to 1. */
  stops: Array<{ colour: Colour; at: number }>;
}

/** Version 1 of baselines holds a digest of this, so a field that is not given must stay absent. */
export interface FrameStyle {
  padding: number;
  background: Colour | Gradient;
  radius: number;
  bar: boolean;
  title?: string;
  address?: string | boolean;
  dark?: boolean;
  /** The width of a phone's body around the page. */
  bezel?: number;
}

const DIAGONAL = 135;
const ANGLES = new Map(
  Object.entries({
    ...{ top: 0, right: 90, bottom: 180, left: 270 },
    ...{ 'right top': 45, 'bottom right': 135, 'bottom left': 225, 'left top': 315 },
  }),
);

export const backdrop: Value<Colour | Gradient, string | string[]> = {
  schema: {
    anyOf: [colour.schema, { type: 'array', items: colour.schema, minItems: 2 }],
    description: 'A colour, a list of colours, or a CSS linear-gradient()',
  },
  parse(given) {
    if (Array.isArray(given)) return gradientOf(DIAGONAL, given.map(String), given);
    const inner = /^\s*linear-gradient\((.{0,2000})\)[\s;]*$/is.exec(String(given))?.[1];
    if (inner === undefined) return colour.parse(given);
    const [first = '', ...rest] = inner.split(/,(?![^(]*\))/).map((part) => part.trim().toLowerCase());
    const [, degrees, sides] = /^(?:(-?[\d.]+)deg|to (.*))$/.exec(first) ?? [];
    const angle = sides ? ANGLES.get(sides.split(/\s+/).sort().join(' ')) : Number(degrees);
    return angle === undefined || Number.isNaN(angle)
      ? gradientOf(180, [first, ...rest], given)
      : gradientOf(angle, rest, given);
  },
};

function gradientOf(angle: number, stops: string[], given: unknown): Gradient {
  if (stops.length < 2) throw new BadValue('have at least two colours', given);
  return {
    angle,
    stops: stops.map((stop, index) => {
      const [, name, percent] = /^(.*?)(?:(?<!\s)\s+(\d+(?:\.\d+)?)%)?$/s.exec(stop)!;
      return { colour: colour.parse(name), at: percent ? Number(percent) / 100 : index / (stops.length - 1) };
    }),
  };
}

const address: Value<string | boolean> = {
  schema: {
    type: ['string', 'boolean'],
    description: "An address bar, with the page's address or this text",
  },
  parse: (given) => (typeof given === 'boolean' ? given : text.parse(given)),
};

const FIELDS = {
  padding: decimal(0, 1000),
  background: backdrop,
  radius: decimal(0, 200),
  bar: toggle,
  title: text,
  address,
  dark: toggle,
};
export const USUAL_BACKDROP = colour.parse('#334155');
const USUAL: FrameStyle = { padding: 32, background: USUAL_BACKDROP, radius: 10, bar: true };

export const frameStyle: Field<FrameStyle | undefined, boolean | Written<typeof FIELDS>> = {
  schema: { anyOf: [toggle.schema, schemaOf(FIELDS)] },
  parse(given, path, mistakes) {
    if (!isMapping(given)) return toggle.parse(given) ? USUAL : undefined;
    const style = { ...USUAL, ...readFields('frame', FIELDS, given, path, mistakes) };
    if (style.address && style.bar === false)
      mistakes.push({
        path: [...path, 'address'],
        message: 'An address needs the bar. Leave out "bar: false".',
      });
    return style;
  },
};

export function coloursOf(background: Colour | Gradient): Colour[] {
  return 'stops' in background ? background.stops.map((stop) => stop.colour) : [background];
}

export function isSeeThrough(background: Colour | Gradient): boolean {
  return coloursOf(background).some(({ alpha }) => alpha < 1);
}
