import { DEVICES } from '../options/visitor.js';
import { numberIn } from './journey.js';

export interface Screen {
  width: number;
  height: number;
  deviceScaleFactor?: number;
  isMobile?: boolean;
  hasTouch?: boolean;
}

/** The keys of a scene for another tool's screen. */
export function screenKeys({ width, height, deviceScaleFactor = 1, isMobile, hasTouch }: Screen): object {
  // Only a device lays a page out as a phone does. The other keys replace its size and scale.
  const distanceTo = ([, device]: [string, { width: number }]): number => Math.abs(device.width - width);
  const [device] = isMobile ? Object.entries(DEVICES).sort((a, b) => distanceTo(a) - distanceTo(b))[0]! : [];
  return {
    device,
    size: `${numberIn(width)}x${numberIn(height)}`,
    scale: isMobile || deviceScaleFactor > 1 ? deviceScaleFactor || 1 : undefined,
    touch: isMobile ? hasTouch : hasTouch || undefined,
  };
}
