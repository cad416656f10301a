const NUMBER = /-?\d*\.?\d+(?:e[-+]?\d+)?/g;
/** The differences in computed values that two browsers' rounding and text widths can cause. */
const SLACK = { pixels: 1.5, fontPixels: 0.4, colour: 4, degrees: 1, other: 0.03, matrix: 0.017 };
const CLEAR = 'rgba(0, 0, 0, 0)';
const IDLE_FILTER =
  /\b(blur\(0px\)|(brightness|contrast|opacity|saturate)\(1\)|(grayscale|invert|sepia)\(0\)|hue-rotate\(0deg\))/g;

/** The computed value of one element's style. */
export type StyleOf = (name: string) => string;

/**
 * Whether two computed values of a style look alike. `tolerance` is for colour channels, from 0 to 255. With `isExact`,
 * as within one browser, nothing is put down to rounding.
 */
export function looksAlike(
  name: string,
  one: string,
  other: string,
  tolerance: number,
  isExact = false,
): boolean {
  if (one === other) return true;
  const formOf = (value: string): string =>
    value.replace(NUMBER, '0').replace(/["']/g, '').replaceAll('rgba', 'rgb');
  const [a, b] = [normalised(name, one), normalised(name, other)];
  // Browsers serialise some colour spaces, 3D matrices and URLs differently, so treat those as alike.
  if (formOf(a) !== formOf(b)) return !isExact && /color\(|lab\(|lch\(|matrix3d|url\(/.test(a + b);
  const length = /^font-size$|^letter-spacing$|width$/.test(name) ? 'fontPixels' : 'pixels';
  const others = b.match(NUMBER) ?? [];
  return [...a.matchAll(NUMBER)].every((match, index) => {
    const [before, after] = [a.slice(0, match.index), a.slice(match.index + match[0].length)];
    const isChannel = /rgba?\(([^,)]*,){0,2} ?$/.test(before);
    const isMove = /^matrix\(([^,]*,){4}|^matrix3d\(([^,]*,){12}/.test(before);
    const unit = isMove || /^(px|%)/.test(after) ? length : after.startsWith('deg') ? 'degrees' : 'other';
    const slack = Math.max(isChannel ? tolerance : 0, isExact ? 0 : SLACK[isChannel ? 'colour' : unit]);
    return Math.abs(Number(match[0]) - Number(others[index])) <= slack;
  });
}

/** Whether two elements are turned and scaled alike, whichever of `rotate`, `scale` and `transform` does it. */
export function haveOneShape(one: StyleOf, other: StyleOf, isExact: boolean): boolean {
  const [a, b] = [shapeOf(one), shapeOf(other)];
  const slack = isExact ? 1e-5 : SLACK.matrix;
  return a.every((number, place) => Math.abs(number - b[place]!) <= slack);
}

/** The text as `text-transform` shows it. */
export function inCase(text: string, transform: string): string {
  if (transform === 'uppercase') return text.toUpperCase();
  if (transform === 'lowercase') return text.toLowerCase();
  if (transform === 'capitalize') return text.replace(/(?<![\p{L}'])\p{L}/gu, (first) => first.toUpperCase());
  return transform === 'none' ? text : `${transform} ${text}`;
}

/** The first four numbers of the element's whole matrix. In 3D they are NaN, which equals nothing. */
function shapeOf(styleOf: StyleOf): number[] {
  const [rotate, scale, transform] = ['rotate', 'scale', 'transform'].map((name) =>
    normalised(name, styleOf(name)),
  ) as [string, string, string];
  const angle = (Number(/^(\S+)deg$/.exec(rotate)?.[1]) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [x = NaN, y = NaN] = scale.split(' ').map(Number);
  const [a = NaN, b = NaN, c = NaN, d = NaN] =
    /^matrix\((.*)\)/.exec(transform)?.[1]!.split(',').map(Number) ?? [];
  const turned = (across: number, down: number): number[] => [
    cos * across - sin * down,
    sin * across + cos * down,
  ];
  return [...turned(x * a, y * b), ...turned(x * c, y * d)];
}

/** One spelling for values that draw the same, such as `none` and `0px`. */
function normalised(name: string, given: string): string {
  const value = given
    .replace(/rgb\(([^)]*)\)/g, 'rgba($1, 1)')
    .replace(/rgba\([^)]*, 0\)/g, CLEAR)
    .replace(/(?<![\d.])0%/g, '0px');
  const parts = value === 'none' ? [] : value.split(/ (?![^(]*\))/);
  switch (name) {
    case 'transform':
      return value === 'none' ? 'matrix(1, 0, 0, 1, 0, 0)' : value;
    case 'translate':
      return [0, 1, 2].map((axis) => parts[axis] ?? '0px').join(' ');
    case 'scale':
      return [parts[0] ?? 1, parts[1] ?? parts[0] ?? 1, parts[2] ?? 1].join(' ');
    case 'rotate':
      return parseFloat(parts.at(-1) ?? '0') % 360 === 0 ? '0deg' : value;
    case 'filter':
      return value.replace(IDLE_FILTER, '').replace(/ +/g, ' ').trim() || 'none';
    case 'box-shadow':
      return (
        value
          .split(/, (?![^(]*\))/)
          .filter(castsShadow)
          .join(', ') || 'none'
      );
    case 'letter-spacing':
      return value === 'normal' ? '0px' : value;
    case 'font-style':
      return value === 'oblique' ? 'italic' : value;
    case 'text-align':
      return value.replace(/^-\w+-/, '').replace('start', 'left');
    default:
      return value;
  }
}

function castsShadow(shadow: string): boolean {
  return !shadow.includes(CLEAR) && !shadow.includes(' 0px 0px 0px 0px');
}
