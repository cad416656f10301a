import { globalNamed, patchMethod } from '../patch.js';

export type Root = Document | ShadowRoot;
type Listener = (event: Event) => void;

const CLOSED_ROOT = /(<template\s[^>]*shadowrootmode\s*=\s*["']?)closed/gi;
const RealMutationObserver = MutationObserver;
const { addEventListener } = EventTarget.prototype;
/** Not passive, so that Chrome waits for the page's listeners before it scrolls for a wheel or a touch. */
const FIRST = { capture: true, passive: false };

/** The document and all its shadow roots, including closed ones, with their changes and events. */
export class Tree {
  /** Rises with every change to the DOM. */
  private changes = 0;
  private structureChanges = 0;
  private readonly shadowRoots = new Set<WeakRef<ShadowRoot>>();
  private readonly userAgentRoots = new Set<WeakRef<ShadowRoot>>();
  private readonly rootsByHost = new WeakMap<Element, ShadowRoot>();
  private readonly listeners: Array<[string, Listener]> = [];
  private readonly windowListeners: Array<[string, Listener]> = [];
  private readonly watchers: Array<(records: MutationRecord[]) => void> = [];
  private readonly textWatchers: Array<(node: Node) => void> = [];
  private readonly textObserver = new RealMutationObserver((records) => {
    for (const { target } of records) for (const watcher of this.textWatchers) watcher(target);
  });
  private readonly observer = new RealMutationObserver((records) => this.handleMutations(records));

  constructor() {
    this.watchDocument();
    patchMethod(Element.prototype, 'attachShadow', (_host, original, init) =>
      this.addShadowRoot(original(init)),
    );
    // Make declarative roots open, because no script can reach into a closed root that the parser made.
    for (const path of ['Element.prototype', 'ShadowRoot.prototype']) {
      patchMethod(globalNamed(path), 'setHTMLUnsafe', (_owner, original, html, ...rest) =>
        original(typeof html === 'string' ? html.replace(CLOSED_ROOT, '$1open') : html, ...rest),
      );
    }
    // A declarative root is attached after its host was first seen.
    this.listenOnWindow('DOMContentLoaded', () => this.findShadowRoots(document));
    // `document.open()` removes every listener, and `write()` may call it.
    for (const name of ['open', 'write', 'writeln'] as const) {
      patchMethod(Document.prototype, name, (_document, original: (...args: never[]) => unknown, ...args) => {
        const result = original(...(args as never[]));
        this.watchDocument();
        return result;
      });
    }
  }

  /** Starts watching the window's current document. A frame's first window can outlive its blank document. */
  watchDocument(): void {
    this.watch(document);
    for (const [type, listener] of this.windowListeners) addEventListener.call(window, type, listener, FIRST);
  }

  /** A number that changes whenever the DOM does. */
  get version(): number {
    this.catchUp();
    return this.changes;
  }

  roots(): Root[] {
    return [document, ...connectedIn(this.shadowRoots)];
  }

  /** Adds a user-agent shadow root, which is searched only for animations. */
  addHiddenRoot(root: ShadowRoot): void {
    this.userAgentRoots.add(new WeakRef(root));
  }

  hiddenRoots(): ShadowRoot[] {
    return connectedIn(this.userAgentRoots);
  }

  animations(): Animation[] {
    return [...this.roots(), ...this.hiddenRoots()].flatMap((root) => root.getAnimations());
  }

  shadowRootOf(element: Element): ShadowRoot | undefined {
    return this.rootsByHost.get(element);
  }

  all<Found extends Element>(selector: string): Found[] {
    return this.roots().flatMap((root) => [...root.querySelectorAll<Found>(selector)]);
  }

  /** Like `all`, but searches again only after nodes have come or gone. */
  cachedQuery<Found extends Element>(selector: string): () => Found[] {
    let found: Found[] = [];
    let searchedAt = -1;
    return () => {
      this.catchUp();
      if (searchedAt !== this.structureChanges)
        [found, searchedAt] = [this.all<Found>(selector), this.structureChanges];
      return found;
    };
  }

  /** Listens ahead of the page for events on any element, including those that stay inside a shadow root. */
  listen(type: string, listener: Listener): void {
    this.listeners.push([type, listener]);
    for (const root of this.roots()) this.listenIn(root, type, listener);
  }

  listenOnWindow(type: string, listener: Listener): void {
    this.windowListeners.push([type, listener]);
    addEventListener.call(window, type, listener, FIRST);
  }

  onChange(watcher: (records: MutationRecord[]) => void): void {
    this.watchers.push(watcher);
  }

  /** Calls `watcher` with each node that is added, and each whose text changes. */
  onText(watcher: (node: Node) => void): void {
    this.onChange((records) => records.forEach(({ addedNodes }) => addedNodes.forEach(watcher)));
    this.textWatchers.push(watcher);
  }

  private catchUp(): void {
    const records = this.observer.takeRecords();
    if (records.length > 0) this.handleMutations(records);
  }

  private watch(root: Root): void {
    this.changes++;
    this.structureChanges++;
    this.observer.observe(root, { childList: true, subtree: true, attributes: true });
    this.textObserver.observe(root, { characterData: true, subtree: true });
    for (const [type, listener] of this.listeners) this.listenIn(root, type, listener);
  }

  private listenIn(root: Root, type: string, listener: Listener): void {
    // An element's load event is the only one that does not pass through the window.
    addEventListener.call(root === document && type !== 'load' ? window : root, type, listener, true);
  }

  private addShadowRoot(root: ShadowRoot): ShadowRoot {
    if (this.rootsByHost.get(root.host) === root) return root;
    this.rootsByHost.set(root.host, root);
    this.shadowRoots.add(new WeakRef(root));
    this.watch(root);
    this.findShadowRoots(root);
    return root;
  }

  private findShadowRoots(parent: ParentNode): void {
    if (parent instanceof Element && parent.shadowRoot) this.addShadowRoot(parent.shadowRoot);
    if (!parent.firstElementChild) return;
    for (const { shadowRoot } of parent.querySelectorAll('*')) if (shadowRoot) this.addShadowRoot(shadowRoot);
  }

  private handleMutations(records: MutationRecord[]): void {
    this.changes++;
    if (records.some(({ type }) => type === 'childList')) this.structureChanges++;
    if (document.readyState !== 'loading') {
      for (const { addedNodes } of records) {
        for (const node of addedNodes) if (node instanceof Element) this.findShadowRoots(node);
      }
    }
    for (const watcher of this.watchers) watcher(records);
  }
}

function connectedIn(references: Set<WeakRef<ShadowRoot>>): ShadowRoot[] {
  const roots: ShadowRoot[] = [];
  for (const reference of references) {
    const root = reference.deref();
    if (!root) references.delete(reference);
    else if (root.isConnected) roots.push(root);
  }
  return roots;
}
