import type { Tree } from '../document/tree.js';
import { nameOf } from '../inspection/locate.js';
import type { Ask } from '../install/installed.js';
import type { Box, Cover, Covering, CoverRequest, RedactRule } from '../protocol.js';
import { focusedElement } from '../steps/focus.js';
import { targetInside } from '../steps/matches.js';
import { isMistypedSelector } from '../steps/targets.js';
import type { Drawn } from './drawn.js';
import { Finder, type Findings } from './finder.js';
import { common, grown, mapped, nearViewport, overlaps, viewport } from './geometry.js';
import { Layers } from './layers.js';
import { placed, type Mark } from './placement.js';
import {
  fromImage,
  inImage,
  Transitions,
  type ImageCover,
  type Names,
  type Snapshot,
} from './transitions.js';

const FRAMES = 'iframe, frame, object, embed';
const PICTURE = /\.(a?png|avif|gif|jpe?g|webp)($|[?#])/i;

/** Says where this document and its frames show what `redact` names. It only reads, and changes nothing in the page. */
export class Redactor {
  private readonly finder: Finder;
  private readonly transitions: Transitions;
  private last: { found: Findings; version: number } | undefined;
  /** The frames whose latest answer had nothing to cover. */
  private readonly cleanFrames = new WeakSet<Element>();

  constructor(
    private readonly tree: Tree,
    private readonly rules: RedactRule[],
    private readonly askerFor: (frame: Window) => Ask | undefined,
  ) {
    this.finder = new Finder(tree, rules);
    this.transitions = new Transitions(tree, (names) => this.snapshot(names));
  }

  /** True if some of the element's own text was covered in the latest picture. */
  hides(element: Element): boolean {
    return this.last?.found.owners.has(element) ?? false;
  }

  async covering(request: CoverRequest): Promise<Covering> {
    const { tree, rules } = this;
    const { version } = tree;
    // A view transition may bring in what is laid out far away.
    const area = this.transitions.current ? undefined : nearViewport();
    if (!request.isSamePicture || this.last?.version !== version)
      this.last = { found: this.finder.find(request, area), version };
    const { found } = this.last;
    const focused = focusedElement(tree);
    const result: Covering = {
      covers: [],
      matched: [...found.matched],
      texts: [...found.texts],
      doubts: [...found.doubts],
      isFocusCovered: [...found.owners.keys()].some(
        (owner) => owner === focused || (focused?.matches(':read-write') && focused.contains(owner)),
      ),
      invalid: rules.findIndex(({ target, pattern }) => target && !pattern && isMistypedSelector(target)),
    };
    const marks = [...found.marks];
    for (const frame of framesIn(found)) marks.push(...(await this.marksIn(frame, request, result)));
    const doubt = (reason: string): void => void result.doubts.push(reason);
    result.covers = this.onScreen(marks, new Layers(found.elements), doubt).filter((cover) =>
      overlaps(cover, viewport()),
    );
    return result;
  }

  /** Asks a frame, and adds what it says to `result`. One that does not answer is covered whole. */
  private async marksIn(frame: Drawn, request: CoverRequest, result: Covering): Promise<Mark[]> {
    const { element, style, toViewport } = frame;
    const whole = wholeOf(frame);
    if (!this.transitions.current && !placed(whole, () => {}).some((box) => overlaps(box, viewport())))
      return [];
    const targets = (request.targets ?? this.rules.map(({ target }) => target ?? null)).map(
      (target) => target && targetInside(this.tree, element, target),
    );
    const own = windowOf(element);
    const inner = await (own ? this.askerFor(own) : undefined)?.('covering', { ...request, targets });
    this.cleanFrames.delete(element);
    if (!inner) {
      result.doubts.push(
        `${nameOf(element)} cannot be read, as when it may run no scripts, so all of it is covered`,
      );
      return [whole];
    }
    for (const key of ['matched', 'texts', 'doubts'] as const)
      (result[key] as unknown[]) = [...result[key], ...inner[key]];
    result.isFocusCovered ||= inner.isFocusCovered && element === focusedElement(this.tree);
    if (inner.covers.length === 0) return (this.cleanFrames.add(element), []);
    const matrix = toViewport?.translate(
      element.clientLeft + parseFloat(style.paddingLeft),
      element.clientTop + parseFloat(style.paddingTop),
    );
    if (!matrix) return [whole];
    // A frame is drawn at whole pixels, wherever it is laid out.
    return inner.covers.flatMap((cover) =>
      common(grown(mapped(cover, matrix), Math.max(1, frame.scale)), frame.box).map((box) => ({
        ...whole,
        box,
        rule: cover.rule,
      })),
    );
  }

  private onScreen(marks: Mark[], layers: Layers, doubt: (reason: string) => void): Cover[] {
    const { old, names, isTraceable = true } = this.transitions.current ?? {};
    if (!this.transitions.current && isInTransition()) return everything(doubt);
    // Until a transition shows its images, the screen may show either state.
    if (!names) return [...flat(marks, layers, doubt), ...(old?.onScreen ?? [])];
    const now = sortedIntoImages(marks, layers, names, doubt);
    const moved = [
      ...(old?.inImages ?? []).map((each) => fromImage(each, 'old')),
      ...now.inImages.map((each) => fromImage(each, 'new')),
    ];
    const hasNothing = old !== undefined && moved.length + old.onScreen.length + now.onScreen.length === 0;
    if (hasNothing || (isTraceable && !moved.includes(undefined)))
      return [...now.onScreen, ...moved.flatMap((each) => each!)];
    return everything(doubt);
  }

  /** A frame cannot be asked at once, so it is covered whole unless it last had nothing to cover. */
  private snapshot(names: Names): Snapshot {
    const found = this.finder.find();
    const marks = [
      ...found.marks,
      ...framesIn(found)
        .filter(({ element }) => !this.cleanFrames.has(element))
        .map(wholeOf),
    ];
    const layers = new Layers(found.elements);
    return {
      inImages: sortedIntoImages(marks, layers, names, () => {}).inImages,
      onScreen: flat(marks, layers, () => {}),
    };
  }
}

function framesIn({ elements }: Findings): Drawn[] {
  const showsDocument = (element: Element): boolean =>
    element instanceof HTMLEmbedElement
      ? element.src !== '' && !PICTURE.test(element.src)
      : Boolean(windowOf(element));
  return elements.filter(
    ({ element, rule, style }) =>
      rule === undefined &&
      element.matches(FRAMES) &&
      style.visibility === 'visible' &&
      showsDocument(element),
  );
}

/** An `<embed>` gives its window only for an SVG of this origin. */
function windowOf(element: Element): Window | null | undefined {
  if (!(element instanceof HTMLEmbedElement)) return (element as HTMLIFrameElement).contentWindow;
  try {
    return element.getSVGDocument()?.defaultView;
  } catch {
    return undefined;
  }
}

function isInTransition(): boolean {
  const selector = ':active-view-transition';
  return CSS.supports(`selector(${selector})`) && document.documentElement.matches(selector);
}

function everything(doubt: (reason: string) => void): Cover[] {
  doubt('a view transition cannot be followed, so all of the page is covered while it lasts');
  return [{ ...viewport(), rule: 0 }];
}

function wholeOf(frame: Drawn): Mark {
  return { owner: frame, box: frame.box, rule: 0, position: undefined };
}

function withRule({ rule }: Mark, boxes: Box[]): Cover[] {
  return boxes.map((box) => ({ ...box, rule }));
}

/** The covers of a page that is drawn as usual. */
function flat(marks: Mark[], layers: Layers, doubt: (reason: string) => void): Cover[] {
  return marks
    .filter(
      ({ box, owner }) =>
        overlaps(box, viewport()) || owner.chain.some(({ style }) => style.filter !== 'none'),
    )
    .flatMap((mark) => {
      const bare = placed(mark, doubt).flatMap((box) =>
        mark.isGenerated ? box : layers.bare(mark.owner, box),
      );
      return withRule(mark, [...bare, ...bare.flatMap((box) => layers.smeared(mark.owner, box, true))]);
    });
}

/** A transition draws its images in an order of its own, so nothing counts as hidden behind something else. */
function sortedIntoImages(
  marks: Mark[],
  layers: Layers,
  names: Names,
  doubt: (reason: string) => void,
): Snapshot {
  const [inImages, onScreen] = [[] as ImageCover[], [] as Cover[]];
  for (const mark of marks) {
    let root = mark.owner;
    while (root.parent) root = root.parent;
    const group = [...mark.owner.chain, root].find(({ element }) => names.has(element));
    const boxes = placed(mark, doubt, group).flatMap((box) => [
      box,
      ...layers.smeared(mark.owner, box, false),
    ]);
    if (group)
      inImages.push(
        ...withRule(mark, boxes).map((cover) => inImage(cover, group, names.get(group.element)!)),
      );
    else onScreen.push(...withRule(mark, boxes));
  }
  return { inImages, onScreen };
}
