import type { FrameStyle } from '../../options/frame-style.js';
import { fitting, type Zoom } from '../../play/cues/zoom.js';
import { areaOf, grow, overlap, scaled, wholeOf, type Box, type Size } from '../../system/boxes.js';
import { barHeight } from '../window-bar.js';

/** The camera may enlarge the page's pixels by this much before text looks soft. */
const MOST_ENLARGEMENT = 1.1;

/** Where things are on a canvas while the camera is at rest, in the film's pixels. */
export interface CanvasLayout {
  canvas: Size;
  /** The part of the viewport that the page's pictures show, in CSS pixels. */
  content: Box;
  /** The film's pixels per CSS pixel. */
  scale: number;
  page: Box;
  /** The page with its bar, and a phone's body. */
  window: Box;
  padding: number;
  /** The canvas above the captions. */
  room: Box;
  below: Box;
}

/** Fits the window into the canvas, as near the middle as `below` pixels for captions allow. */
export function layOutCanvas(canvas: Size, content: Box, style: FrameStyle, below: number): CanvasLayout {
  const [bezel, bar] = [style.bezel ?? 0, barHeight(style)];
  const scale = Math.min(
    canvas.width / (content.width + 2 * style.padding),
    canvas.height / (content.height + bar + 2 * style.padding),
    (canvas.height - below) / (content.height + bar + style.padding + bezel),
  );
  const [width, height] = [content.width, content.height].map((side) =>
    Math.max(1, Math.round(side * scale)),
  );
  const [body, top] = [Math.round(bezel * scale), Math.round(bar * scale)];
  const size = { width: width! + 2 * body, height: height! + top + 2 * body };
  const x = Math.floor((canvas.width - size.width) / 2);
  const y = Math.max(
    0,
    Math.floor(Math.min((canvas.height - size.height) / 2, canvas.height - below - size.height)),
  );
  // Captions stand in the middle of whatever space is left under the window.
  const captionsY = below > 0 ? Math.round((y + size.height + canvas.height - below) / 2) : canvas.height;
  return {
    ...{ canvas, content, scale, padding: (style.padding - bezel) * scale },
    page: { x: x + body, y: y + body + top, width: width!, height: height! },
    window: { x, y, ...size },
    room: { x: 0, y: 0, width: canvas.width, height: captionsY },
    below: { x: 0, y: captionsY, width: canvas.width, height: below },
  };
}

/** The part of the resting canvas that fills the film under a zoom. The page has `captureScale` pixels per CSS pixel. */
export function viewFor(zoom: Zoom, layout: CanvasLayout, captureScale: number): Box {
  const { canvas, content, scale, page, room } = layout;
  const bounds = grow(layout.window, layout.padding);
  const subject = zoom.subject && overlap(zoom.subject, content);
  // A window that leaves much of its canvas empty needs more zoom for its text to become as large.
  const most = Math.min(
    zoom.factor * Math.max(1, Math.sqrt(areaOf(room) / areaOf(bounds))),
    (MOST_ENLARGEMENT * captureScale) / scale,
  );
  const factor = subject ? Math.min(most, fitting(scaled(subject, scale), room)) : zoom.factor;
  if (factor <= 1 || zoom.factor === 1) return wholeOf(canvas);

  const startOn = (axis: 'x' | 'y', side: 'width' | 'height'): number => {
    const point = subject ? subject[axis] + subject[side] / 2 : zoom[axis];
    const [middle, length] = [page[axis] + (point - content[axis]) * scale, room[side] / factor];
    const spare = bounds[side] - length;
    const start = bounds[axis] + (spare < 0 ? spare / 2 : within(middle - length / 2 - bounds[axis], spare));
    return within(start, canvas[side] - canvas[side] / factor);
  };
  const [x, y] = [startOn('x', 'width'), startOn('y', 'height')];
  return { x, y, width: canvas.width / factor, height: canvas.height / factor };
}

function within(value: number, most: number): number {
  return Math.min(Math.max(value, 0), most);
}
