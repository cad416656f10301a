// Follows a difference back to the element whose own style, animation or content differs.
import { ancestorsOf, bothOf, type Finding, type Twin } from './twins.js';

const TAKES_ROOM = /^(padding|margin|border-.*-width|font|letter-spacing|text-transform)/;
const MOVES_CONTENT = /^(transform|translate|rotate|scale|scroll|text-align)/;
/** Changes in two boxes count as the same within this many pixels. */
const ROUNDING = 2;

/** The finding that explains this one, which may be itself. */
export function rootOf(finding: Finding): Finding {
  const { twin, rank, cause } = finding;
  if (rank === 'text' || rank === 'motion') return finding;
  if (rank === 'element') return hiderOf(twin) ?? finding;
  if (rank !== 'style') return boxRootOf(twin, new Set()) ?? finding;
  const origin = inheritedFrom(twin, cause.property!);
  return findingOf(origin, 'motion') ?? { ...finding, twin: origin };
}

/** A finding of the element or an ancestor that changes how all of its content is drawn. */
export function effectOn(twin: Twin): Finding | undefined {
  return [twin, ...ancestorsOf(twin)]
    .flatMap(({ findings }) => findings)
    .find(({ rank, cause }) => rank === 'motion' || /^(opacity|filter)$/.test(cause.property ?? ''));
}

function findingOf({ findings }: Twin, ...ranks: Array<Finding['rank']>): Finding | undefined {
  return findings.find(({ rank }) => ranks.includes(rank));
}

/** The outermost element that has the same two values. */
function inheritedFrom(twin: Twin, property: string): Twin {
  const own = bothOf(twin)!;
  const isSame = bothOf(twin.parent)?.every(
    ({ styleOf }, side) => styleOf(property) === own[side]!.styleOf(property),
  );
  return isSame ? inheritedFrom(twin.parent!, property) : twin;
}

/** An element seems to be missing if a box around it has clipped it or carried it out of view. */
function hiderOf(twin: Twin): Finding | undefined {
  for (const above of ancestorsOf(twin)) {
    const clips = above.any.scrolledTo !== undefined;
    const root = styleRootOf(above, MOVES_CONTENT) ?? (clips ? findingOf(above, 'size') : undefined);
    if (root) return findingOf(above, 'motion') ?? root;
  }
  return undefined;
}

function styleRootOf({ findings }: Twin, properties: RegExp): Finding | undefined {
  const found = findings.find(({ rank, cause }) => rank === 'style' && properties.test(cause.property!));
  return found && rootOf(found);
}

/** What differs in the element itself, and can move or resize it and its content. */
function ownRootOf(twin: Twin): Finding | undefined {
  const isAnimated = twin.sides.some((seen) => seen?.motion);
  const box = isAnimated ? findingOf(twin, 'size') : undefined;
  const style = styleRootOf(twin, TAKES_ROOM) ?? styleRootOf(twin, MOVES_CONTENT);
  const motion = findingOf(twin, 'size', 'place') && findingOf(twin, 'motion');
  return motion ?? style ?? findingOf(twin, 'text', 'element') ?? box;
}

/** Whether the element takes another amount of room on each side, and so moves its neighbours. */
function pushes(twin: Twin): boolean {
  return (
    twin.any.isInFlow && (findingOf(twin, 'size', 'element') ?? styleRootOf(twin, /^margin/)) !== undefined
  );
}

function insideRootOf({ children }: Twin): Finding | undefined {
  for (const child of children.filter(pushes)) {
    const root = ownRootOf(child) ?? insideRootOf(child);
    if (root) return root;
  }
  return undefined;
}

/** Why an element's box differs. `visited` ends the search where two boxes would blame each other. */
function boxRootOf(twin: Twin, visited: Set<Twin>): Finding | undefined {
  if (visited.has(twin)) return undefined;
  visited.add(twin);
  const known = ownRootOf(twin) ?? insideRootOf(twin);
  if (known) return known.rank === 'element' ? rootOf(known) : known;
  const size = findingOf(twin, 'size');
  for (const suspect of size ? resizersOf(twin) : moversOf(twin)) {
    const root = boxRootOf(suspect, visited);
    if (root) return root;
  }
  return size ?? findingOf(twin, 'place');
}

/** The elements that may have given this one another size, the likeliest first. */
function resizersOf(twin: Twin): Twin[] {
  const { parent, children } = twin;
  const { width } = changeOf(twin);
  const carriers = ancestorsOf(twin).filter((above) => ownRootOf(above));
  // A height mostly follows from the content, and a width from the room that the parent and the siblings leave.
  if (Math.abs(width) < ROUNDING) return [...children.filter(pushes), ...carriers];
  const isWiderBy = (other: Twin, pixels: number): boolean =>
    Math.abs(changeOf(other).width - pixels) < ROUNDING;
  return [
    ...carriers,
    ...(parent?.children ?? []).filter((other) => isWiderBy(other, -width) && ownRootOf(other)),
    ...(parent && isWiderBy(parent, width) ? [parent] : []),
  ];
}

/** The elements that may have moved this one, the likeliest first. */
function moversOf(twin: Twin): Twin[] {
  const { parent } = twin;
  if (!parent) return [];
  const [own, above] = [changeOf(twin), changeOf(parent)];
  const around = findingOf(parent, 'size', 'place') || ownRootOf(parent) ? [parent] : [];
  const isCarried = Math.hypot(own.x - above.x, own.y - above.y) < ROUNDING && findingOf(parent, 'place');
  if (isCarried || ownRootOf(parent) || !twin.any.isInFlow) return around;
  const pushers = parent.children.filter(pushes);
  const before = pushers.filter(({ any }) => any.box.y <= twin.any.box.y).reverse();
  return [...before, ...pushers, ...around];
}

/** From the first side's box to the second's. */
function changeOf(twin: Twin): { x: number; y: number; width: number } {
  const [{ box: a }, { box: b }] = bothOf(twin) ?? [twin.any, twin.any];
  return { x: b.x - a.x, y: b.y - a.y, width: b.width - a.width };
}
