import sharp, { type OverlayOptions } from 'sharp';
import { USUAL_BACKDROP, type FrameStyle } from '../options/frame-style.js';
import type { Box, Size } from '../system/boxes.js';
import { rawImage } from '../system/images.js';
import type { Layer } from './patches.js';
import { hexOf, svgOf, type DrawText } from './text/sprite.js';
import { barHeight, WindowBar } from './window-bar.js';

export interface WindowLayout extends Size {
  /** Where the page goes. */
  page: Box;
  /** The height of the bar above the page. */
  bar: number;
}

export interface WindowFrame extends WindowLayout {
  /** The bar, the rounded mask and the backdrop. Each is as large as the whole frame. */
  layers: Layer[];
  /** The strips of the page that hold its rounded corners. */
  corners: Box[];
  addressLayer?: (text: string) => Promise<Layer>;
}

/** For a page without a frame that does not fill its film. */
export const NO_FRAME: FrameStyle = { padding: 0, background: USUAL_BACKDROP, radius: 0, bar: false };
const PHONE = { bezel: 12, radius: 28 };

/** A phone's body in place of a window. */
export function asPhone(style: FrameStyle): FrameStyle {
  return { ...style, ...PHONE, bar: Boolean(style.address), padding: style.padding + PHONE.bezel };
}

/** Lays a page of `content` CSS pixels out at `scale`, in its window. */
export function layOutWindow(
  style: FrameStyle | undefined,
  content: Size,
  scale: number,
  outputWidth: number | undefined,
): WindowLayout {
  const padding = Math.round((style?.padding ?? 0) * scale);
  const bar = Math.round((style ? barHeight(style) : 0) * scale);
  const width = outputWidth ?? Math.round(content.width * scale) + 2 * padding;
  const page = {
    x: padding,
    y: padding + bar,
    width: width - 2 * padding,
    height: Math.max(1, Math.round(content.height * scale)),
  };
  return { width, height: page.y + page.height + padding, page, bar };
}

export async function drawWindowFrame(
  style: FrameStyle | undefined,
  size: WindowLayout,
  scale: number,
  font: DrawText,
): Promise<WindowFrame> {
  const [{ page, bar }, padding] = [size, size.page.x];
  if (!style) return { ...size, layers: [], corners: [] };

  const layer = async (inner: string, blend: Layer['blend'], over: OverlayOptions[] = []): Promise<Layer> => {
    return { image: await rawImage(sharp(svgOf(size, inner)).composite(over)), x: 0, y: 0, blend };
  };
  const shape = `x="${padding}" y="${padding}" width="${page.width}" height="${page.height + bar}" rx="${style.radius * scale}"`;
  const backdrop = `${fillOf(style.background, size)}
    <filter id="soft"><feGaussianBlur stdDeviation="${padding / 4}"/></filter>
    <rect ${shape} transform="translate(0 ${padding / 6})" opacity="${padding > 0 ? 0.35 : 0}" filter="url(#soft)"/>
    ${phoneBody(style, shape, scale)}`;
  const windowBar = new WindowBar(style, { ...page, y: padding, height: bar }, scale, font);
  const layers = await Promise.all([
    ...(bar > 0 ? [layer(windowBar.shapes(), 'over', await windowBar.title())] : []),
    layer(`<rect ${shape}/>`, 'dest-in'),
    layer(backdrop, 'dest-over'),
  ]);
  const rows = Math.min(Math.ceil(style.radius * scale), page.height);
  const corners = [page.y, page.y + page.height - rows].map((y) => ({ ...page, y, height: rows }));
  return {
    ...size,
    layers,
    corners: rows > 0 ? corners : [],
    addressLayer: (text) => windowBar.address(text),
  };
}

/** `shape` holds the attributes of the screen's rectangle. */
export function phoneBody({ bezel }: FrameStyle, shape: string, scale: number): string {
  if (!bezel) return '';
  return `<rect ${shape} fill="none" stroke="#8b929e" stroke-width="${2 * bezel * scale}"/><rect ${shape} fill="#0b0d12" stroke="#0b0d12" stroke-width="${(2 * bezel - 3) * scale}"/>`;
}

/** The shapes of a backdrop that fills an SVG of this size. */
export function fillOf(background: FrameStyle['background'], { width, height }: Size): string {
  if (!('stops' in background)) {
    const { red, green, blue, alpha } = background;
    return `<rect width="100%" height="100%" fill="rgb(${red},${green},${blue})" fill-opacity="${alpha}"/>`;
  }
  // As in CSS, the line is just long enough for its ends' colours to reach the corners.
  const radians = (background.angle * Math.PI) / 180;
  const [sine, cosine] = [Math.sin(radians), Math.cos(radians)];
  const half = (Math.abs(width * sine) + Math.abs(height * cosine)) / 2;
  const ends = [-half, half].map(
    (along, index) =>
      `x${index + 1}="${width / 2 + along * sine}" y${index + 1}="${height / 2 - along * cosine}"`,
  );
  const stops = background.stops.map(
    ({ colour, at }) => `<stop offset="${at}" stop-color="${hexOf(colour)}"/>`,
  );
  return `<linearGradient id="fill" gradientUnits="userSpaceOnUse" ${ends.join(' ')}>${stops.join('')}</linearGradient>
    <rect width="100%" height="100%" fill="url(#fill)"/>`;
}
