import type { Tree } from '../document/tree.js';
import { patchMethod, type Methods } from '../patch.js';
import type { Box, Cover } from '../protocol.js';
import type { Drawn } from './drawn.js';
import { grown, isKnown, lengthOf, mapped, placeOfPseudo, viewport } from './geometry.js';
import { reachOfFilter } from './ink.js';

/** A document leaves its snapshot under this key for the next, which takes it before any script of the page runs. */
const HANDOVER = 'pagereel-view-transition';

/** A cover within one of a view transition's images. Without a name, its place is not known. */
export interface ImageCover {
  cover: Cover;
  name: string | undefined;
  /** The size of the element that the image is of. */
  size: Box;
}

/** What a document had to cover when a transition pictured it. */
export interface Snapshot {
  inImages: ImageCover[];
  onScreen: Cover[];
}

export type Names = Map<Element, string>;

interface Transition {
  old: Snapshot | undefined;
  /** Undefined until the images are shown. */
  names: Names | undefined;
  isTraceable: boolean;
}

/** A view transition shows pictures of the page, and moves them about. The old one shows what the document no longer has. */
export class Transitions {
  current: Transition | undefined;

  constructor(
    private readonly tree: Tree,
    snapshot: (names: Names) => Snapshot,
  ) {
    for (const { prototype } of [Document, Element])
      patchMethod(prototype as unknown as Methods, 'startViewTransition', (owner, original, given) => {
        const own = (
          typeof given === 'function' ? given : (given as { update?: unknown } | undefined)?.update
        ) as (() => unknown) | undefined;
        const state: Transition = {
          old: undefined,
          names: undefined,
          isTraceable: owner instanceof Document,
        };
        const update = (): unknown => ((state.old = snapshot(this.namesNow())), own?.());
        return this.follow(
          original(typeof given === 'object' ? { ...given, update } : update) as ViewTransition,
          state,
        );
      });

    const handedOver = withStorage((storage) => {
      const stored = storage.getItem(HANDOVER);
      storage.removeItem(HANDOVER);
      return stored === null ? undefined : (JSON.parse(stored) as Snapshot);
    });
    tree.listenOnWindow('pagereveal', (event) => {
      const { viewTransition } = event as PageRevealEvent;
      if (viewTransition)
        this.follow(viewTransition, {
          old: handedOver,
          names: undefined,
          isTraceable: handedOver !== undefined,
        });
    });
    const handOver = ({ viewTransition }: PageSwapEvent): void => {
      if (viewTransition)
        withStorage((storage) => storage.setItem(HANDOVER, JSON.stringify(snapshot(this.namesNow()))));
    };
    // This listener must come after the page's own, which give the names.
    tree.listenOnWindow('beforeunload', () => {
      removeEventListener('pageswap', handOver);
      addEventListener('pageswap', handOver);
    });
  }

  private follow(transition: ViewTransition, state: Transition): ViewTransition {
    this.current = state;
    const end = (): void => void (this.current === state && (this.current = undefined));
    transition.ready.then(
      () => (state.names = this.namesNow()),
      () => {},
    );
    transition.finished.then(end, end);
    return transition;
  }

  private namesNow(): Names {
    const named = this.tree
      .all('*')
      .map((element) => [element, getComputedStyle(element).viewTransitionName] as const);
    return new Map(named.filter(([, name]) => name && name !== 'none'));
  }
}

function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return window === top ? use(sessionStorage) : undefined;
  } catch {
    // The document may not use its storage, or that is full.
    return undefined;
  }
}

/** Moves a cover from the viewport into the image of `group`. */
export function inImage(cover: Cover, group: Drawn, name: string): ImageCover {
  if (!group.parent) return { cover, name, size: viewport() };
  const matrix = group.toViewport?.inverse();
  const isNested = group.chain.some(
    ({ style }) => !/^(normal|)$/.test(style.getPropertyValue('view-transition-group')),
  );
  const isTraceable = matrix && !isNested && !/^(auto|match-element)$/.test(name);
  return {
    cover: { ...cover, ...(matrix && mapped(cover, matrix)) },
    name: isTraceable ? name : undefined,
    size: group.ownBox,
  };
}

/** Where a cover in the old or the new image is now. Undefined if that cannot be worked out. */
export function fromImage({ cover, name, size }: ImageCover, age: 'old' | 'new'): Cover[] | undefined {
  if (name === undefined) return undefined;
  const styles = [age, 'image-pair', 'group'].map((part) =>
    getComputedStyle(document.documentElement, `::view-transition-${part}(${name})`),
  );
  if (styles.some(({ display, opacity }) => display === 'none' || opacity === '0')) return [];
  const outermost = getComputedStyle(document.documentElement, '::view-transition');
  if (
    [
      outermost.transform,
      outermost.translate,
      outermost.rotate,
      outermost.scale,
      ...[outermost, ...styles].map((each) => each.perspective),
    ].some((each) => each !== 'none')
  )
    return undefined;
  // A scaled image is smoothed, which takes in the pixels beside it.
  let box = grown(mapped(grown(cover, 1), fitOf(size, styles[0]!)), 1);
  for (const style of styles)
    box = mapped(grown(box, reachOfFilter(style.filter)), placeOfPseudo(style).matrix);
  return isKnown(box) ? [{ ...cover, ...box }] : undefined;
}

/** How `object-fit` and `object-position` put an image into its box. */
function fitOf(size: Box, style: CSSStyleDeclaration): DOMMatrix {
  const { width, height } = placeOfPseudo(style).box;
  const ratios = [width / size.width, height / size.height];
  const [least, most] = [Math.min(...ratios), Math.max(...ratios)];
  const even = { none: 1, contain: least, cover: most, 'scale-down': Math.min(1, least) }[style.objectFit];
  const [across, down] = ratios.map((ratio) => even ?? ratio) as [number, number];
  const [left = '', top = ''] = style.objectPosition.split(' ');
  return new DOMMatrix([
    across,
    0,
    0,
    down,
    lengthOf(left, width - across * size.width),
    lengthOf(top, height - down * size.height),
  ]);
}
