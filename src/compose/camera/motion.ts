import type { Box, Size } from '../../system/boxes.js';
import type { Mapping } from '../scaling/scaler.js';
import type { Axis } from '../scaling/weights.js';

/** The share of a frame's motion that is blurred. Film has a half, which makes text hard to follow. */
const SHUTTER = 0.3;
/** At a low frame rate the camera moves far, but no more than this share of the view's width is blurred. */
const LONGEST_BLUR = 0.015;
/** A move that begins with a step of more than this share of the view's width is a cut. */
const SMALLEST_CUT = 0.1;

/** What the camera sees in one frame, as parts of the resting canvas. */
export interface Exposure {
  view: Box;
  /** While the camera moves, its view when the shutter opened. */
  from?: Box;
}

export class Shutter {
  private last: Exposure | undefined;

  /** Call it for one frame after another. */
  expose(view: Box): Exposure {
    const { view: before = view, from: wasMoving } = this.last ?? {};
    const step = distanceBetween(before, view) / view.width;
    const share = Math.min(SHUTTER, LONGEST_BLUR / step);
    const of = (key: keyof Box): number => view[key] + (before[key] - view[key]) * share;
    const isSharp = isSameView(before, view) || (!wasMoving && step > SMALLEST_CUT);
    const from = isSharp ? undefined : { x: of('x'), y: of('y'), width: of('width'), height: of('height') };
    return (this.last = { view, from });
  }
}

export function isSameView(one: Box, other: Box): boolean {
  return distanceBetween(one, other) < 1e-6;
}

function distanceBetween(one: Box, other: Box): number {
  const [across, down] = [one.x - other.x, one.y - other.y];
  const edges = [across, down, across + one.width - other.width, down + one.height - other.height];
  return Math.max(...edges.map(Math.abs));
}

/** Maps the film to a source image, of which `inSource` lies at `onCanvas`. */
export function mappingFor({ view, from }: Exposure, film: Size, onCanvas: Box, inSource: Box): Mapping {
  const axisOf = (axis: 'x' | 'y', side: 'width' | 'height'): Axis => {
    const ratio = inSource[side] / onCanvas[side];
    const [now, then] = [view, from ?? view].map((each) => ({
      start: inSource[axis] + (each[axis] - onCanvas[axis]) * ratio,
      step: (each[side] / film[side]) * ratio,
    })) as [Axis, Axis];
    return { ...now, blurAt: (at) => Math.abs(now.start - then.start + at * (now.step - then.step)) };
  };
  return { x: axisOf('x', 'width'), y: axisOf('y', 'height') };
}

/** In the source's pixels. */
export function mostBlur({ x, y }: Mapping, { width, height }: Size): number {
  return Math.max(x.blurAt!(0), x.blurAt!(width), y.blurAt!(0), y.blurAt!(height));
}
