import type { Size } from './size.js';

/** Editors write 200 px as 52.916668mm, which should not gain a pixel. */
const ROUNDING_ERROR_PX = 0.005;

export interface SvgLayout extends Size {
  /** Where in the viewport the picture goes. */
  box: Size & { x: number; y: number };
}

/** The viewport for an SVG, in whole pixels. One wanted side keeps its shape; with both it is centred inside. */
export function fitSvg(svg: Size, wanted: Partial<Size>): SvgLayout {
  const scale = Math.min((wanted.width ?? Infinity) / svg.width, (wanted.height ?? Infinity) / svg.height);
  const whole = (side: number): number =>
    Math.max(1, scale === Infinity ? Math.ceil(side - ROUNDING_ERROR_PX) : Math.round(side * scale));
  const box = { width: whole(svg.width), height: whole(svg.height) };
  const { width = box.width, height = box.height } = wanted;
  const [x, y] = [Math.floor((width - box.width) / 2), Math.floor((height - box.height) / 2)];
  return { width, height, box: { x, y, ...box } };
}
