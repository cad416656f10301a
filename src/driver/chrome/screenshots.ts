import type { Protocol } from 'devtools-protocol';
import type { WebDriver } from 'selenium-webdriver';
import { jpegImage, openImage, pngImage, rawImage } from '../images.js';
import type { BrowserOptions, Image } from '../types.js';
import type { ChromeRoute } from '../cdp/tab.js';
import type { Session } from '../cdp/session.js';

/** How Chrome is asked to pack a picture, and how to unpack it. */
export interface Packing {
  params: Protocol.HeadlessExperimental.ScreenshotParams;
  unpack(base64: string): Image;
}

export function packingFor({ mayBeLossy }: BrowserOptions): Packing {
  return mayBeLossy
    ? { params: { format: 'jpeg', quality: 90 }, unpack: jpegImage }
    : { params: { format: 'png', optimizeForSpeed: true }, unpack: pngImage };
}

export function cdpRoute(session: Session, packing: Packing): ChromeRoute {
  const capture = async (): Promise<Image> =>
    packing.unpack((await session.send('Page.captureScreenshot', packing.params)).data);
  return { name: 'CDP screenshot', capture, check: capture };
}

/** For use beside a route with raw pixels, because all frames of a recording have one format. */
export function asRaw(route: ChromeRoute): ChromeRoute {
  return { name: route.name, capture: async () => rawImage(await openImage(await route.capture())) };
}

export function webDriverRoute(driver: WebDriver): ChromeRoute {
  return { name: 'WebDriver screenshot', capture: async () => pngImage(await driver.takeScreenshot()) };
}
