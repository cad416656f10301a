import type { Box, Size } from '../system/boxes.js';

/** Editors write 200 px as 52.916668mm, which must not be rounded up to 201 px. */
const ROUNDING_ERROR_PX = 0.005;

export interface SvgLayout extends Size {
  /** The SVG's position and size within the viewport. */
  box: Box;
}

/** The SVG's viewport, in whole pixels. One `wanted` side keeps the aspect ratio. With both, the SVG is centred. */
export function fitSvg(svg: Size, wanted: Partial<Size>): SvgLayout {
  const scale = Math.min((wanted.width ?? Infinity) / svg.width, (wanted.height ?? Infinity) / svg.height);
  const whole = (side: number): number =>
    Math.max(1, scale === Infinity ? Math.ceil(side - ROUNDING_ERROR_PX) : Math.round(side * scale));
  const box = { width: whole(svg.width), height: whole(svg.height) };
  const { width = box.width, height = box.height } = wanted;
  const [x, y] = [Math.floor((width - box.width) / 2), Math.floor((height - box.height) / 2)];
  return { width, height, box: { x, y, ...box } };
}
