const NUMBER = /-?\d*\.?\d+(?:e[-+]?\d+)?/g;
/** The differences in computed values that two browsers' rounding and text widths can cause. */
const SLACK = { pixels: 1.5, fontPixels: 0.4, colour: 4, degrees: 1, other: 0.03 };

/** Whether two computed values of a style look alike. `tolerance` is for colour channels, from 0 to 255. */
export function looksAlike(name: string, one: string, other: string, tolerance: number): boolean {
  if (one === other) return true;
  const formOf = (value: string): string =>
    value.replace(NUMBER, '0').replace(/["']/g, '').replaceAll('rgba', 'rgb');
  const [a, b] = [normalised(name, one), normalised(name, other)];
  // Browsers serialise some colour spaces, 3D matrices and URLs differently, so treat those as alike.
  if (formOf(a) !== formOf(b)) return /color\(|lab\(|lch\(|matrix3d|url\(/.test(a + b);
  const length = /^font-size$|^letter-spacing$|width$/.test(name) ? 'fontPixels' : 'pixels';
  const others = b.match(NUMBER) ?? [];
  return [...a.matchAll(NUMBER)].every((match, index) => {
    const [before, after] = [a.slice(0, match.index), a.slice(match.index + match[0].length)];
    const isChannel = /rgba?\(([^,)]*,){0,2} ?$/.test(before);
    const isMove = /^matrix\(([^,]*,){4}|^matrix3d\(([^,]*,){12}/.test(before);
    const unit = isMove || /^(px|%)/.test(after) ? length : after.startsWith('deg') ? 'degrees' : 'other';
    const slack = isChannel ? Math.max(SLACK.colour, tolerance) : SLACK[unit];
    return Math.abs(Number(match[0]) - Number(others[index])) <= slack;
  });
}

/** One spelling for a value that has two, such as `rgb()` and `rgba()`. */
function normalised(name: string, value: string): string {
  if (name === 'transform' && value === 'none') return 'matrix(1, 0, 0, 1, 0, 0)';
  if (name === 'text-align') return value.replace(/^-\w+-/, '').replace('start', 'left');
  return value.replace(/rgb\(([^)]*)\)/g, 'rgba($1, 1)');
}
