/** A transparent pixel. Any other colour is packed as 0xBBGGRR. */
export const CLEAR = -1;

export const red = (colour: number): number => colour & 255;
export const green = (colour: number): number => (colour >> 8) & 255;
export const blue = (colour: number): number => colour >> 16;

export function colourOf(r: number, g: number, b: number): number {
  return Math.round(r) | (Math.round(g) << 8) | (Math.round(b) << 16);
}

export function squaredDistance(one: number, other: number): number {
  const r = red(one) - red(other);
  const g = green(one) - green(other);
  const b = blue(one) - blue(other);
  return r * r + g * g + b * b;
}
