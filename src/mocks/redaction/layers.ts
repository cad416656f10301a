import type { Box } from '../protocol.js';
import { isSet, type Drawn } from './drawn.js';
import { common, grown, overlaps, viewport, without } from './geometry.js';
import { reachOfFilter } from './ink.js';

/** Each of these makes a stacking context, or may, unless it has its initial value. */
const STACKING = [
  ...[
    'z-index',
    'opacity',
    'transform',
    'translate',
    'rotate',
    'scale',
    'offset-path',
    'perspective',
    'transform-style',
  ],
  ...[
    'filter',
    'backdrop-filter',
    'clip-path',
    'mask-image',
    '-webkit-mask-box-image-source',
    '-webkit-box-reflect',
  ],
  ...[
    'isolation',
    'mix-blend-mode',
    'will-change',
    'contain',
    'container-type',
    'content-visibility',
    'view-transition-name',
  ],
];
const INITIAL = /^(|none|auto|normal|flat|visible)$/;
/** The edge of a box may be drawn this many pixels from where it is laid out. */
const EDGE = 1;

/** What lies over what. Where that is not certain, the answer is the one that covers more. */
export class Layers {
  private readonly solids = new Map<Drawn, Box[]>();
  private knownGlass: Array<{ pane: Drawn; box: Box; reach: number; isGenerated: boolean }> | undefined;

  constructor(private readonly elements: Drawn[]) {}

  /** The parts of `box` that nothing opaque hides. */
  bare(owner: Drawn, box: Box, mayHide: (other: Drawn) => boolean = (other) => isAbove(other, owner)): Box[] {
    const holes = this.elements
      .filter((other) => other.rule === undefined && overlaps(other.box, box))
      .flatMap((other) =>
        this.solidPartsOf(other).length > 0 && mayHide(other) ? this.solidPartsOf(other) : [],
      );
    return holes.reduce((parts, hole) => parts.flatMap((part) => without(part, hole)), [box]);
  }

  /** Where a `backdrop-filter` smears what is in `box`. `isFlat` is false in a view transition. */
  smeared(owner: Drawn, box: Box, isFlat: boolean): Box[] {
    return this.glass.flatMap(({ pane, box: area, reach, isGenerated }) => {
      const parts = common(grown(box, reach), area);
      // A pseudo-element may lie over its own element's content.
      if (isGenerated) return parts;
      if (parts.length === 0 || owner.chain.includes(pane) || isAbove(owner, pane)) return [];
      const mayHide = (other: Drawn): boolean =>
        isFlat && (other.chain.includes(pane) || isAbove(other, pane));
      return parts.flatMap((part) => this.bare(owner, part, mayHide));
    });
  }

  private get glass(): NonNullable<Layers['knownGlass']> {
    return (this.knownGlass ??= this.elements.flatMap((pane) => {
      const { element, style } = pane;
      const isShown = style.visibility === 'visible' || element.matches(':modal');
      const own = [{ box: pane.box, filter: style.backdropFilter, isGenerated: false }];
      if (style.position !== 'static')
        for (const pseudo of pane.isInTopLayer ? ['::backdrop'] : ['::before', '::after']) {
          const { backdropFilter: filter, position } = getComputedStyle(element, pseudo);
          own.push({
            box: position === 'fixed' ? viewport() : pane.box,
            filter,
            isGenerated: !pane.isInTopLayer,
          });
        }
      return own
        .filter(({ filter }) => isSet(filter) && isShown && reachOfFilter(filter) > 0)
        .filter(() => pane.chain.every((each) => each.style.opacity !== '0'))
        .map(({ filter, ...rest }) => ({ ...rest, pane, reach: reachOfFilter(filter) * pane.scale }));
    }));
  }

  private solidPartsOf(drawn: Drawn): Box[] {
    if (!this.solids.has(drawn)) this.solids.set(drawn, solidPartsOf(drawn));
    return this.solids.get(drawn)!;
  }
}

/** Where an element's background certainly lets nothing through. */
function solidPartsOf(drawn: Drawn): Box[] {
  const { element, style } = drawn;
  const hasSolidColour = !/^(rgba|transparent)|\//.test(style.backgroundColor);
  if (!hasSolidColour || !(element instanceof HTMLElement) || style.visibility !== 'visible') return [];
  const isBox = /^(block|flex|grid|flow-root|list-item|inline-(block|flex|grid))$/.test(style.display);
  const isPlain = ({ style: each, element: holder }: Drawn): boolean =>
    each.opacity === '1' &&
    each.mixBlendMode === 'normal' &&
    each.clip === 'auto' &&
    holder instanceof HTMLElement &&
    !/opacity|blur|url/.test(each.filter) &&
    ![each.clipPath, each.maskImage, each.getPropertyValue('-webkit-mask-box-image-source')].some(isSet) &&
    /^(round|superellipse\(1\)|)$/.test(each.getPropertyValue('corner-shape'));
  const isWhole =
    /^(border|padding)-box$/.test(style.backgroundClip) && element.getClientRects().length === 1;
  if (!isBox || !isWhole || !drawn.chain.every(isPlain) || !drawn.isUpright || !element.checkVisibility())
    return [];
  const clipping = drawn.chain.filter(
    ({ style: each, parent }, depth) =>
      depth === 0 ||
      (parent &&
        (each.overflow !== 'visible' || each.contain !== 'none' || each.contentVisibility !== 'visible')),
  );
  return clipping
    .filter((each) => each.element !== document.body || each.clip || each === drawn)
    .map((each) =>
      withoutCorners(
        each === drawn && style.backgroundClip === 'border-box' ? each.box : each.paddingBox,
        each,
      ),
    )
    .reduce((parts, limits) => parts.flatMap((part) => limits.flatMap((limit) => common(part, limit))));
}

function withoutCorners(box: Box, { style, scale }: Drawn): Box[] {
  const radii = style.borderRadius
    .split(/[ /]+/)
    .map((each) => (each.endsWith('px') ? parseFloat(each) : Infinity));
  const radius = Math.max(...radii) * scale + EDGE;
  return [grown(box, -radius, -EDGE), grown(box, -EDGE, -radius)].filter(
    ({ width, height }) => width > 0 && height > 0,
  );
}

/** True only if `upper` is certainly painted after the content of `lower`. */
function isAbove(upper: Drawn, lower: Drawn): boolean {
  const [uppers, lowers] = [upper.chain, lower.chain];
  if (uppers.at(-1) !== lowers.at(-1))
    return (
      uppers.at(-1)!.isInTopLayer &&
      (!lowers.at(-1)!.isInTopLayer || isOpenedFrom(uppers.at(-1)!, lowers.at(-1)!))
    );
  const [own, other] = [
    uppers.filter((each) => !lowers.includes(each)),
    lowers.filter((each) => !uppers.includes(each)),
  ];
  const shared = uppers.slice(own.length);
  const levelOf = ({ style }: Drawn): number => parseInt(style.zIndex) || 0;
  const isLifted = (each: Drawn): boolean => each.style.position !== 'static';
  if (
    !own.some(isLifted) ||
    own.some((each) => levelOf(each) < 0) ||
    shared.some(({ style }) => style.transformStyle !== 'flat')
  )
    return false;
  const outermost = own.findLast(mayStack);
  const level = outermost && isLifted(outermost) ? levelOf(outermost) : 0;
  const rivals = other.filter((each) => isLifted(each) || mayStack(each));
  const highest = Math.max(-1, ...rivals.map((each) => Math.max(0, levelOf(each))));
  if (level !== highest) return level > highest;
  const isReordered =
    [own, other].some((branch) => branch.at(-1)!.style.order !== '0') ||
    shared[0]!.style.flexDirection.endsWith('reverse');
  return upper.index > lower.index && !isReordered;
}

/** What is in the top layer inside something else of that layer was opened later. */
function isOpenedFrom({ parent }: Drawn, outer: Drawn): boolean {
  return parent !== undefined && (parent === outer || isOpenedFrom(parent, outer));
}

function mayStack({ element, style }: Drawn): boolean {
  const isStated = (name: string): boolean =>
    name === 'opacity' ? style.opacity !== '1' : !INITIAL.test(style.getPropertyValue(name));
  return /fixed|sticky/.test(style.position) || STACKING.some(isStated) || element.getAnimations().length > 0;
}
