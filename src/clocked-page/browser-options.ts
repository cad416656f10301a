import { forcedRoute, type BrowserOptions } from '../driver/index.js';
import { LONGEST_SIDE, viewportOf, type Colour } from '../options/picture.js';
import { expectedFrames, scaleFor, type Settings } from '../options/schema.js';
import type { Proxy } from '../proxy/index.js';
import { UsageError } from '../system/errors.js';

const TRANSPARENT: Colour = { red: 0, green: 0, blue: 0, alpha: 0 };
const WHITE: Colour = { red: 255, green: 255, blue: 255, alpha: 1 };

export function browserOptions(settings: Settings, { address, scripts, svg }: Proxy): BrowserOptions {
  const { width, height } = viewportOf(svg.found?.layout ?? settings);
  const scale = scaleFor(settings, { width, height });
  const { device, touch, userAgent, locale, reducedMotion } = settings;
  if (Math.max(width, height) * scale > LONGEST_SIDE || Math.min(width, height) * scale < 1) {
    const pixels = `${Math.round(width * scale)}x${Math.round(height * scale)}`;
    throw new UsageError(
      `The picture would be ${pixels} pixels, but a side must be 1 to ${LONGEST_SIDE}. Change --size, --width or --scale.`,
    );
  }
  return {
    viewport: { width, height },
    scale,
    background: backgroundOf(settings),
    colorScheme: settings.colorScheme,
    timezone: settings.timezone,
    showsScrollBars: settings.scrollbars,
    headed: settings.headed,
    visitor: { isPhone: device !== undefined, touch, userAgent, locale, reducedMotion },
    extraArgs: settings.browserArg,
    noSandbox: settings.noSandbox,
    proxy: address,
    preload: scripts.preload(),
    route: forcedRoute(),
    expectedFrames: expectedFrames(settings),
  };
}

function backgroundOf({ alpha, background }: Settings): Colour | undefined {
  if (alpha) return background ?? TRANSPARENT;
  if (background && background.alpha < 1) throw new UsageError('A see-through --background needs --alpha.');
  const isWhite = JSON.stringify(background) === JSON.stringify(WHITE);
  return isWhite ? undefined : background;
}
