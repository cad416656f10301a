import type { Clock } from '../clock/clock.js';
import { describe } from '../warnings/page-errors.js';
import { Override } from '../animations/overrides.js';
import type { Tree } from '../document/tree.js';
import type { Blobs } from '../realms/blobs.js';
import { embeddedUrlFinder, unescapeCss } from './embedded.js';
import type { AnimatedImage } from './animated-image.js';
import { AnimatedImageSet } from './animated-image-set.js';

const IMAGE_PROPERTIES = [
  'backgroundImage',
  'maskImage',
  'borderImageSource',
  'listStyleImage',
  'content',
] as const;
const PSEUDO_ELEMENTS = [null, '::before', '::after'];
const CSS_URL = /url\("((?:\\.|[^"\\])*)"\)/g;

/** An element, or one of its pseudo-elements, that shows animated images. */
interface Use {
  element: Element;
  pseudo: string | null;
  /** The computed styles that refer to those images. */
  styles: Record<string, string>;
}

/** Puts animated images under the clock, by overriding each use of one with a still picture of the current frame. */
export function mockImages(clock: Clock, tree: Tree, blobs: Blobs, routes: string): void {
  // This frame shows a bare image, which Firefox blanks if it is restyled. The parent document warns instead.
  if (/^image\/(?!svg)/.test(document.contentType)) return;
  const animated = new AnimatedImageSet(clock, blobs, routes);
  const images = tree.cachedQuery<HTMLImageElement>('img');
  const unreachable = tree.cachedQuery('image, use, input[type=image], video[poster], object, embed, iframe');
  const newEmbeddedUrls = embeddedUrlFinder(tree);
  let overridden: Array<Use & { override: Override }> = [];

  const findUses = (): Use[] => {
    const uses = images().flatMap((element) => {
      const image = animated.get(element.currentSrc);
      return image ? [{ element, pseudo: null, styles: { content: contentFor(element, image) } }] : [];
    });
    for (const url of newEmbeddedUrls()) animated.get(url);
    for (const element of unreachable()) {
      const href =
        ['href', 'xlink:href', 'poster', 'data', 'src']
          .map((name) => element.getAttribute(name))
          .find(Boolean) ?? '';
      if (/^(#|data:(?!image)|blob:)/.test(href) && !element.matches('image, input, video')) continue;
      const url = URL.parse(href, element.baseURI)?.href ?? '';
      // An SVG in a frame is a document, with a clock of its own.
      const isDocument = element.matches('object, embed, iframe') && animated.get(url)?.isSvg;
      if (animated.get(url) && !isDocument) animated.warn(url, `<${element.localName}> shows it`);
    }
    return animated.hasAny ? [...uses, ...usesInStyles(tree, animated)] : uses;
  };

  clock.add({
    events({ animatedImages = [] }) {
      if (animatedImages.length !== animated.announced.size) animated.announced = new Set(animatedImages);
    },
    async layout(shown) {
      // Lift the overrides, so that the page's own computed styles can be read.
      for (const { override } of overridden) override.lift();
      const uses = findUses();
      const before = overridden;
      overridden = uses.map((use) => {
        const known = before.find(({ element, pseudo }) => element === use.element && pseudo === use.pseudo);
        return { ...use, override: known?.override ?? new Override(use.element, use.pseudo) };
      });
      const kept = new Set(overridden.map(({ override }) => override));
      for (const { override } of before) if (!kept.has(override)) override.remove();
      if (uses.length === 0) return;

      const urls = new Set<string>();
      for (const { element, styles } of uses)
        for (const url of Object.values(styles).flatMap(urlsIn)) {
          urls.add(url);
          animated.get(url)?.noteUse(element, clock.now);
        }
      const prepare = async (url: string): Promise<void> => {
        const image = animated.get(url);
        if (shown || !image?.picture) await image?.prepare(clock.now);
      };
      if ([...urls].some((url) => animated.get(url) && !animated.get(url)?.picture)) clock.noteActivity();
      await Promise.all(
        [...urls].map((url) => prepare(url).catch((error: unknown) => animated.warn(url, describe(error)))),
      );
      for (const use of overridden) showStills(use, use.override, animated);
    },
  });
}

function showStills({ element, pseudo, styles }: Use, override: Override, animated: AnimatedImageSet): void {
  let replaced: string | undefined;
  const stillFor = (token: string, escaped: string): string => {
    const url = unescapeCss(escaped);
    const picture = animated.get(url)?.picture;
    if (picture) replaced = url;
    return picture ? `url("${picture}${/#[\w(),.-]*$/.exec(url)?.[0] ?? ''}")` : token;
  };
  const stills = Object.entries(styles).map(
    ([name, value]) => [name, value.replace(CSS_URL, stillFor)] as const,
  );
  override.set(Object.fromEntries(stills));
  const computed = getComputedStyle(element, pseudo);
  const isOverruled = IMAGE_PROPERTIES.some((name) => computed[name] === styles[name]);
  if (replaced && isOverruled) animated.warn(replaced, 'an !important style sets it');
}

function usesInStyles(tree: Tree, animated: AnimatedImageSet): Use[] {
  const uses: Use[] = [];
  for (const element of tree.all('*')) {
    for (const pseudo of element instanceof HTMLElement ? PSEUDO_ELEMENTS : [null]) {
      const computed = getComputedStyle(element, pseudo);
      if (pseudo && computed.content === 'none') continue;
      const properties = IMAGE_PROPERTIES.filter((name) =>
        urlsIn(computed[name]).some((url) => animated.get(url)),
      );
      if (properties.length > 0)
        uses.push({
          element,
          pseudo,
          styles: Object.fromEntries(properties.map((name) => [name, computed[name]])),
        });
    }
  }
  return uses;
}

function urlsIn(value: string): string[] {
  return value.includes('url(') ? [...value.matchAll(CSS_URL)].map((match) => unescapeCss(match[1]!)) : [];
}

/** The `content` value that shows the image. It keeps the density from a `srcset`, or the image's size would change. */
function contentFor(image: HTMLImageElement, { width }: AnimatedImage): string {
  const url = `url("${image.currentSrc.replace(/["\\]/g, '\\$&')}")`;
  const density = (width ?? 0) / image.naturalWidth;
  const hasSet = image.srcset !== '' || image.parentElement?.localName === 'picture';
  return hasSet && density > 0 && density !== 1 ? `image-set(${url} ${density}x)` : url;
}
