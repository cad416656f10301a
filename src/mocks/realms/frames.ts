import type { Clock } from '../clock/clock.js';
import { realNow } from '../host.js';
import type { Tree } from '../page/tree.js';
import { nextEvent } from '../sources/background-work.js';
import { documentLoaded } from '../sources/loading.js';
import { endpointOf } from '../sources/requests.js';
import { Follower, linkListener, obey, type Send } from './link.js';

type FrameElement = HTMLIFrameElement | HTMLObjectElement | HTMLEmbedElement;

const FRAMES = 'iframe, frame, object, embed';
const SOURCE_ATTRIBUTES = ['src', 'srcdoc', 'data'];

// Saved because a page's own global can take the name.
const leader = window.parent;
const ownId = `${performance.timeOrigin + realNow()} ${Math.random()}`;

/** Leads the documents in this one's frames, and follows the document around it, whatever their origins. */
export function linkFrames(clock: Clock, tree: Tree): { announce: () => void } {
  const followers = new Map<Window, Follower>();
  const sendTo =
    (target: Window): Send =>
    (message) =>
      target.postMessage(message, '*');

  const onMessage = linkListener(clock, (message, event) => {
    const source = event.source as Window | null;
    if (message.kind === 'step') {
      if (message.id === ownId) void obey(clock, message, sendTo(leader));
    } else if (message.kind === 'hello') {
      if (
        !source ||
        (followers.get(source)?.id === message.id && clock.followers.has(followers.get(source)!))
      )
        return;
      followers.get(source)?.dismiss();
      followers.set(source, new Follower(clock, message.id, `A frame of ${event.origin}`, sendTo(source)));
    } else {
      for (const follower of followers.values()) follower.receive(message);
    }
  });
  tree.listenOnWindow('message', onMessage);

  const dismissClosed = (): void => {
    for (const [frame, follower] of followers) {
      if (!frame.closed) continue;
      follower.dismiss();
      followers.delete(frame);
    }
  };
  tree.onChange(dismissClosed);
  holdForFrames(clock, tree, (frame) => followers.has(frame));

  const announce = (): void => {
    if (leader === window) return;
    sendTo(leader)({ pagereel: { kind: 'hello', id: ownId } });
    clock.hold(documentLoaded(clock), () =>
      clock.warn(`The frame ${endpointOf(location.href)} did not finish loading in time.`),
    );
  };
  if (leader !== window)
    tree.listenOnWindow('pagehide', () => sendTo(leader)({ pagereel: { kind: 'goodbye', id: ownId } }));
  announce();
  return { announce };
}

/** Keeps time still while a frame loads, and warns of one whose document never joined the clock. */
function holdForFrames(clock: Clock, tree: Tree, hasJoined: (frame: Window) => boolean): void {
  const frames = tree.tracker<FrameElement>(FRAMES);
  const requested = new WeakMap<Element, string>();
  const loaded = new WeakMap<Element, string>();
  const sourceOf = (frame: Element): string =>
    SOURCE_ATTRIBUTES.map((name) => frame.getAttribute(name) ?? '').join('');
  const markLoaded = ({ target }: Event): unknown =>
    target instanceof Element && loaded.set(target, sourceOf(target));
  tree.listen('load', markLoaded);
  tree.listen('error', markLoaded);

  const holdForNew = (): void => {
    for (const frame of frames()) {
      const source = sourceOf(frame);
      const isLazy = frame.getAttribute('loading') === 'lazy';
      const neverLoads = !/^i?frame$/.test(frame.localName) && !frame.checkVisibility();
      if (!source || isLazy || neverLoads || requested.get(frame) === source || loaded.get(frame) === source)
        continue;
      requested.set(frame, source);
      loaded.delete(frame);
      const removed = new Promise<void>(function look(resolve) {
        if (!frame.isConnected || loaded.has(frame)) resolve();
        else clock.host.after(50, () => look(resolve));
      });
      clock.hold(Promise.race([nextEvent(frame, ['load', 'error']), removed]));
    }
  };
  tree.onChange((records) => {
    const mayAddFrame = records.some(
      ({ type, attributeName }) => type === 'childList' || SOURCE_ATTRIBUTES.includes(attributeName ?? ''),
    );
    if (mayAddFrame && document.readyState === 'complete') queueMicrotask(holdForNew);
  });

  clock.add({
    layout(shown) {
      if (!shown) return;
      for (const frame of frames()) {
        const inner = 'contentWindow' in frame ? frame.contentWindow : null;
        if (!inner || !loaded.get(frame) || hasJoined(inner) || !frame.checkVisibility()) continue;
        const name = frame.hasAttribute('srcdoc') ? 'with a srcdoc' : endpointOf(sourceOf(frame));
        clock.warn(
          `The frame ${name} cannot run the mock clock, so anything that moves in it runs in real time.`,
        );
      }
    },
  });
}
