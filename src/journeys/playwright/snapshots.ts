// Around each call, a trace has a snapshot of each frame's DOM, with a mark on the element that the call acted on.

/** Text, `[name, attributes, ...children]`, or `[[snapshots ago, index]]` for a node of an earlier snapshot. */
type SavedNode = string | [[number, number]] | [string, Record<string, string>?, ...SavedNode[]];

export interface Snapshot {
  callId: string;
  /** Older versions have the phase only at the start of the name. */
  phase?: string;
  snapshotName?: string;
  pageId: string;
  frameId: string;
  isMainFrame: boolean;
  html: SavedNode;
}

export interface PageElement {
  tag: string;
  attributes: Record<string, string | undefined>;
  children: Array<PageElement | string>;
  parent?: PageElement;
  isInMainFrame: boolean;
}

const MARK = '__playwright_target__';
const VALUE = '__playwright_value_';
const MOST_DEPTH = 500;
/** References can multiply a small file into endless nodes. Beyond this, calls go without their elements. */
const MOST_NODES = 30e6;

class TooLarge extends Error {}

export class Snapshots {
  private readonly ofFrame = new Map<string, Snapshot[]>();
  private readonly ofCall = new Map<string, Array<{ snapshot: Snapshot; index: number }>>();
  private readonly lists = new Map<Snapshot, SavedNode[]>();
  private nodesLeft = MOST_NODES;

  constructor(snapshots: Snapshot[]) {
    for (const snapshot of snapshots) {
      const { frameId, callId } = snapshot;
      if (!this.ofFrame.has(frameId)) this.ofFrame.set(frameId, []);
      if (!this.ofCall.has(callId)) this.ofCall.set(callId, []);
      this.ofCall.get(callId)!.push({ snapshot, index: this.ofFrame.get(frameId)!.push(snapshot) - 1 });
    }
  }

  pageOf(callId: string): string | undefined {
    return this.ofCall.get(callId)?.[0]?.snapshot.pageId;
  }

  /** The element that a call found, as it was when the call acted, or else just after. */
  targetOf(callId: string): PageElement | undefined {
    const acting = this.elementsAt(callId, /^(action|input)/);
    const elements = acting.length > 0 ? acting : this.elementsAt(callId, /^after/);
    // Old marks stay. Older versions give each the id of its call, and newer ones keep one mark in each frame.
    const marked = elements.filter(({ element }) => [callId, ''].includes(element.attributes[MARK]!));
    const fresh = marked.length > 1 ? marked.filter(({ isNew }) => isNew) : marked;
    return fresh.length === 1 ? fresh[0]!.element : undefined;
  }

  /** Whether the call changed the value of a password field. */
  changesPassword(callId: string): boolean {
    const [before, after] = [/^(before|action|input)/, /^after/].map(
      (phase) =>
        new Set(
          this.elementsAt(callId, phase).flatMap(
            ({ element }) => (takesPassword(element) && element.attributes[VALUE]) || [],
          ),
        ),
    );
    return [...after!].some((value) => !before!.has(value));
  }

  /** How far the page was scrolled down when the call began. */
  scrollTopAt(callId: string): number | undefined {
    const root = this.elementsAt(callId, /^(before|action|input)/).find(
      ({ element }) => element.isInMainFrame,
    );
    return root && Number(root.element.attributes.__playwright_scroll_top_ ?? 0);
  }

  /** `isNew` says that the element has changed since its frame's last snapshot. */
  private elementsAt(callId: string, phase: RegExp): Array<{ element: PageElement; isNew: boolean }> {
    const all: Array<{ element: PageElement; isNew: boolean }> = [];
    for (const { snapshot, index: own } of this.ofCall.get(callId) ?? []) {
      if (!phase.test(String(snapshot.phase ?? snapshot.snapshotName))) continue;
      const earlier = this.ofFrame.get(snapshot.frameId)!;
      const expand = (
        node: SavedNode | undefined,
        index: number,
        depth: number,
        parent?: PageElement,
      ): void => {
        if (--this.nodesLeft < 0 || depth > MOST_DEPTH) throw new TooLarge();
        if (typeof node === 'string') return void parent?.children.push(node);
        if (!Array.isArray(node)) return;
        const [head, attributes, ...children] = node;
        if (Array.isArray(head)) {
          const from = earlier[index - head[0]];
          return from && expand(this.nodesOf(from)[head[1]], index - head[0], depth + 1, parent);
        }
        const element: PageElement = {
          tag: String(head).toLowerCase(),
          attributes: attributes ?? {},
          children: [],
          parent,
          isInMainFrame: snapshot.isMainFrame,
        };
        parent?.children.push(element);
        all.push({ element, isNew: index === own });
        for (const child of children) expand(child, index, depth + 1, element);
      };
      try {
        expand(snapshot.html, own, 0);
      } catch (error) {
        if (error instanceof TooLarge) return [];
        throw error;
      }
    }
    return all;
  }

  /** A reference counts a snapshot's own nodes, each after its children. */
  private nodesOf(snapshot: Snapshot): SavedNode[] {
    if (this.lists.has(snapshot)) return this.lists.get(snapshot)!;
    const nodes: SavedNode[] = [];
    const visit = (node: SavedNode, depth: number): void => {
      if (depth > MOST_DEPTH) throw new TooLarge();
      const isElement = Array.isArray(node) && typeof node[0] === 'string';
      if (isElement) for (const child of node.slice(2)) visit(child as SavedNode, depth + 1);
      if (isElement || typeof node === 'string') nodes.push(node);
    };
    visit(snapshot.html, 0);
    this.lists.set(snapshot, nodes);
    return nodes;
  }
}

export function takesPassword({
  tag,
  attributes: { type, autocomplete },
}: Pick<PageElement, 'tag' | 'attributes'>): boolean {
  return (
    tag === 'input' && (/^password$/i.test(type ?? '') || /(current|new)-password/.test(autocomplete ?? ''))
  );
}
