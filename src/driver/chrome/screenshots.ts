import { setTimeout as sleep } from 'node:timers/promises';
import type { Protocol } from 'devtools-protocol';
import type { WebDriver } from 'selenium-webdriver';
import { messageOf } from '../../system/errors.js';
import { jpegImage, openImage, pngImage, rawImage, type Image } from '../../system/images.js';
import type { BrowserOptions } from '../types.js';
import type { ChromeRoute } from '../cdp/tab.js';
import type { Session } from '../cdp/session.js';

/** Chrome's answer for a moment after a navigation. */
const BETWEEN_DOCUMENTS = /Not attached to an active page/;
const MOST_TRIES = 500;

/** The image format that Chrome is asked for, and how to read its answer. */
export interface Packing {
  params: Protocol.HeadlessExperimental.ScreenshotParams;
  unpack(base64: string): Image;
}

export function packingFor({ mayBeLossy }: Pick<BrowserOptions, 'mayBeLossy'>): Packing {
  return mayBeLossy
    ? { params: { format: 'jpeg', quality: 90 }, unpack: jpegImage }
    : { params: { format: 'png', optimizeForSpeed: true }, unpack: pngImage };
}

export function cdpRoute(session: Session, packing: Packing): ChromeRoute {
  const capture = async (): Promise<Image> => {
    for (let tries = 1; ; tries++) {
      try {
        return packing.unpack((await session.send('Page.captureScreenshot', packing.params)).data);
      } catch (error) {
        if (tries === MOST_TRIES || !BETWEEN_DOCUMENTS.test(messageOf(error))) throw error;
        await sleep(20);
      }
    }
  };
  // No check: a full Chrome may never answer for a tab that has not yet drawn a page.
  return { name: 'CDP screenshot', capture };
}

/** Decodes a route's pictures, so that they can stand in for raw ones. All frames of a recording must have one format. */
export function asRaw(route: ChromeRoute): ChromeRoute {
  return { name: route.name, capture: async () => rawImage(await openImage(await route.capture())) };
}

export function webDriverRoute(driver: WebDriver): ChromeRoute {
  return { name: 'WebDriver screenshot', capture: async () => pngImage(await driver.takeScreenshot()) };
}
