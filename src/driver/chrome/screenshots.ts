import type { WebDriver } from 'selenium-webdriver';
import { pngImage } from '../images.js';
import type { CaptureRoute } from '../types.js';
import type { Session } from './session.js';

export interface ChromeRoute extends CaptureRoute {
  /** Keeps frames coming while `work` is pending, on a route where they do not come by themselves. */
  whileDrawing?<T>(work: Promise<T>, atOnce?: boolean): Promise<T>;
}

export function cdpRoute(session: Session): ChromeRoute {
  return {
    name: 'CDP screenshot',
    async capture() {
      const { data } = await session.send<{ data: string }>('Page.captureScreenshot', {
        format: 'png',
        optimizeForSpeed: true,
      });
      return pngImage(data);
    },
  };
}

export function webDriverRoute(driver: WebDriver): ChromeRoute {
  return { name: 'WebDriver screenshot', capture: async () => pngImage(await driver.takeScreenshot()) };
}
