import sharp from 'sharp';
import type { FrameStyle } from '../../options/frame-style.js';
import { areaOf } from '../../system/boxes.js';
import { rawImage, type Image } from '../../system/images.js';
import { svgOf } from '../text/sprite.js';
import { fillOf } from '../window-frame.js';
import type { CanvasLayout } from './layout.js';

/** The canvas without its window: the background, the window's shadow, and a rim that sets a dark window off. */
export function drawBackdrop(
  { canvas, window, scale, padding }: CanvasLayout,
  style: FrameStyle,
): Promise<Image> {
  const { x, y, width, height } = window;
  const radius = (style.radius + (style.bezel ?? 0)) * scale;
  const shape = `x="${x}" y="${y}" width="${width}" height="${height}" rx="${radius}"`;
  const softness = Math.min(padding / 2.5, Math.sqrt(areaOf(canvas)) / 50);
  const shadow = (share: number, opacity: number): string => `
    <filter id="soft${share}" filterUnits="userSpaceOnUse" x="0" y="0" width="100%" height="100%">
      <feGaussianBlur stdDeviation="${softness * share}"/>
    </filter>
    <rect ${shape} transform="translate(0 ${softness * share * 0.6})" opacity="${opacity}" filter="url(#soft${share})"/>`;
  const rim = `<rect ${shape} fill="none" stroke="#fff" stroke-opacity=".16" stroke-width="${2 * Math.max(1, scale)}"/>`;
  const around = padding > 0 ? shadow(1, 0.38) + shadow(0.15, 0.2) + rim : '';
  return rawImage(sharp(svgOf(canvas, fillOf(style.background, canvas) + around)));
}
