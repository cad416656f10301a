import sharp, { type OverlayOptions } from 'sharp';
import { rawImage } from '../../driver/index.js';
import type { Box } from '../../mocks/protocol.js';
import type { Size } from '../../options/picture.js';
import { BAR_HEIGHT, type FrameStyle } from '../settings.js';
import type { Layer } from './patches.js';
import { drawText } from './text.js';

export interface WindowFrame extends Size {
  /** Where the page goes. */
  page: Box;
  /** To lay on the page. Each is as large as the whole frame. */
  layers: Layer[];
  /** The parts of the page that they cut. */
  corners: Box[];
}

const PHONE = { bezel: 12, radius: 28 };

/** A phone's body in place of a window. */
export function asPhone(style: FrameStyle): FrameStyle {
  return { ...style, ...PHONE, bar: false, padding: style.padding + PHONE.bezel };
}

/** Lays a page of `content` CSS pixels out at `scale`, in its window and on its backdrop. */
export async function drawWindowFrame(
  style: FrameStyle | undefined,
  content: Size,
  scale: number,
  outputWidth: number | undefined,
): Promise<WindowFrame> {
  const padding = Math.round((style?.padding ?? 0) * scale);
  const bar = Math.round((style?.bar ? BAR_HEIGHT : 0) * scale);
  const width = outputWidth ?? Math.round(content.width * scale) + 2 * padding;
  const page = {
    x: padding,
    y: padding + bar,
    width: width - 2 * padding,
    height: Math.max(1, Math.round(content.height * scale)),
  };
  const size = { width, height: page.y + page.height + padding };
  if (!style) return { ...size, page, layers: [], corners: [] };

  const layer = async (
    inner: string,
    blend: OverlayOptions['blend'],
    over: OverlayOptions[] = [],
  ): Promise<Layer> => {
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${size.width}" height="${size.height}">${inner}</svg>`;
    return { image: await rawImage(sharp(Buffer.from(svg)).composite(over)), x: 0, y: 0, blend };
  };
  const shape = `x="${padding}" y="${padding}" width="${page.width}" height="${page.height + bar}" rx="${style.radius * scale}"`;
  const { red, green, blue, alpha } = style.background;
  const backdrop = `<rect width="100%" height="100%" fill="rgb(${red},${green},${blue})" fill-opacity="${alpha}"/>
    <filter id="soft"><feGaussianBlur stdDeviation="${padding / 4}"/></filter>
    <rect ${shape} transform="translate(0 ${padding / 6})" opacity="${padding > 0 ? 0.35 : 0}" filter="url(#soft)"/>
    ${style.bezel ? `<rect ${shape} fill="none" stroke="#8b929e" stroke-width="${2 * style.bezel * scale}"/><rect ${shape} fill="#0b0d12" stroke="#0b0d12" stroke-width="${(2 * style.bezel - 3) * scale}"/>` : ''}`;
  const dots = ['#ff5f57', '#febc2e', '#28c840'].map(
    (fill, index) =>
      `<circle cx="${padding + (18 + 19 * index) * scale}" cy="${padding + bar / 2}" r="${5.5 * scale}" fill="${fill}"/>`,
  );
  const barShapes = `<rect x="${padding}" y="${padding}" width="${page.width}" height="${bar}" fill="#e5e7eb"/>${dots.join('')}`;
  const layers = [
    ...(bar > 0
      ? [await layer(barShapes, 'over', await titleOf(style, { ...page, y: padding, height: bar }))]
      : []),
    await layer(`<rect ${shape}/>`, 'dest-in'),
    await layer(backdrop, 'dest-over'),
  ];
  const rows = Math.min(Math.ceil(style.radius * scale), page.height);
  const corners = [page.y, page.y + page.height - rows].map((y) => ({ ...page, y, height: rows }));
  return { ...size, page, layers, corners: rows > 0 ? corners : [] };
}

async function titleOf({ title }: FrameStyle, bar: Box): Promise<OverlayOptions[]> {
  if (!title) return [];
  const { png, width, height } = await drawText(title, '#4b5563', bar.height * 0.4, {
    width: bar.width * 0.6,
    height: bar.height * 0.8,
  });
  return [
    {
      input: png,
      left: Math.round(bar.x + (bar.width - width) / 2),
      top: Math.round(bar.y + (bar.height - height) / 2),
    },
  ];
}
