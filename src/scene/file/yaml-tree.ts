import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Alias,
  type Node,
  type Pair,
  type YAMLMap,
} from 'yaml';

/** In characters, with each alias counted as what it stands for. */
const LARGEST_EXPANSION = 4 * 2 ** 20;

export interface Problem {
  offset: number;
  message: string;
}

/**
 * Checks a parsed file's keys and aliases in one pass, and indexes them.
 * The yaml package's own check of keys takes quadratic time, and its limit on aliases ignores their length.
 */
export class YamlTree {
  readonly problems: Problem[] = [];
  private readonly keys = new Map<YAMLMap, Map<string, Pair>>();
  private readonly anchors = new Map<string, Node>();
  private readonly sources = new Map<Alias, Node>();
  /** Of the anchored nodes that have been passed in full. */
  private readonly sizes = new Map<Node, number>();
  private expansion = 0;

  constructor(private readonly root: unknown) {
    this.measure(root);
  }

  /** Where the value at `path` starts, or its key, or else the nearest thing above it. */
  offsetOf(path: ReadonlyArray<string | number>, inKey: boolean): number {
    let node = this.root;
    let offset = 0;
    for (const [depth, key] of path.entries()) {
      if (isAlias(node)) node = this.sources.get(node);
      const pair = isMap(node) ? this.keys.get(node)?.get(String(key)) : undefined;
      node = isSeq(node)
        ? node.items[Number(key)]
        : inKey && depth === path.length - 1
          ? pair?.key
          : pair?.value;
      offset = startOf(node) ?? offset;
    }
    return offset;
  }

  private measure(node: unknown): number {
    if (isAlias(node)) return this.measureAlias(node);
    if (!isNode(node)) return 0;
    if (node.anchor) this.anchors.set(node.anchor, node);
    if (isMap(node)) this.index(node);
    const parts = isMap(node)
      ? node.items.flatMap(({ key, value }) => [key, value])
      : isSeq(node)
        ? node.items
        : [];
    // A value takes memory beside its text.
    const own = 4 + (isScalar(node) ? (node.source?.length ?? 0) : 0);
    const size = parts.reduce<number>((sum, part) => sum + this.measure(part), own);
    if (node.anchor) this.sizes.set(node, size);
    return size;
  }

  private measureAlias(alias: Alias): number {
    const source = this.anchors.get(alias.source);
    const size = source && this.sizes.get(source);
    if (!source || size === undefined) {
      const fix = `Put it after the value that is marked &${alias.source}, or put it in quotes if it is text.`;
      this.note(
        alias,
        `The alias *${alias.source} ${source ? 'is inside its own anchor' : 'has no anchor'}. ${fix}`,
      );
      return 0;
    }
    this.sources.set(alias, source);
    // The package would search the whole file again for each alias.
    alias.resolve = () => source as ReturnType<Alias['resolve']>;
    const wasAllowed = this.expansion <= LARGEST_EXPANSION;
    this.expansion += size;
    if (wasAllowed && this.expansion > LARGEST_EXPANSION)
      this.note(
        alias,
        `The aliases up to here add more than the limit of ${LARGEST_EXPANSION / 2 ** 20} MB. Use fewer, or split the scene.`,
      );
    return size;
  }

  private index(map: YAMLMap): void {
    const pairs = new Map<string, Pair>();
    for (const pair of map.items) {
      // The key of a merge is a symbol, and may be repeated.
      if (!isScalar(pair.key) || typeof pair.key.value === 'symbol') continue;
      const name = String(pair.key.value);
      if (pairs.has(name)) this.note(pair.key, `The key "${name}" is given twice. Keep one of them.`);
      else pairs.set(name, pair);
    }
    this.keys.set(map, pairs);
  }

  private note(node: Node, message: string): void {
    this.problems.push({ offset: startOf(node) ?? 0, message });
  }
}

function startOf(node: unknown): number | undefined {
  return isNode(node) ? node.range?.[0] : undefined;
}
