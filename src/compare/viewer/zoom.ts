import type { Box } from '../../mocks/protocol.js';

/** Even a lone pixel is shown with this much of the page around it. */
const LEAST_WIDTH = 200;
/** Width by height. A frame that is narrower than `least`, such as a full page, is shown in the `usual` shape. */
const SHAPE = { least: 0.4, usual: 1.6 };
const ROOM = 1.5;

/** The part of a frame that shows a region large, with enough around it to tell where it is. */
export function partAround(region: Box, frame: Pick<Box, 'width' | 'height'>): Box {
  // In the frame's own shape, the rows below it stay where they are.
  const own = frame.width / frame.height;
  const shape = own < SHAPE.least ? SHAPE.usual : own;
  const wanted = Math.max(LEAST_WIDTH, ROOM * region.width, ROOM * region.height * shape);
  const width = Math.min(frame.width, Math.round(wanted));
  const height = Math.min(frame.height, Math.round(wanted / shape));
  const startOf = (from: number, length: number, shown: number, all: number): number =>
    Math.max(0, Math.min(all - shown, Math.round(from + (length - shown) / 2)));
  return {
    x: startOf(region.x, region.width, width, frame.width),
    y: startOf(region.y, region.height, height, frame.height),
    width,
    height,
  };
}
