import type { Clock } from '../clock/clock.js';
import { RAISE_TIMEOUT } from '../clock/limits.js';
import { realNow } from '../host.js';
import type { Tree } from '../document/tree.js';
import { documentLoaded } from '../network/loading.js';
import { endpointOf } from '../network/urls.js';
import { holdForFrames } from './frame-loads.js';
import { Follower, linkListener, performAndReply, type Send } from './link.js';
import { holdForObjects } from './objects.js';
import { installedIn } from '../install/installed.js';

// Saved because a global variable of the page can shadow this name.
const leader = window.parent;
const ownId = `${performance.timeOrigin + realNow()} ${Math.random()}`;

/** Passes each phase on to this document's frames, and takes phases from its parent, whatever their origins. */
export function linkFrames(
  clock: Clock,
  tree: Tree,
): {
  announce: () => void;
  /** Calls a frame's mocks, as `Installed.call` does. Undefined if the frame does not follow the clock. */
  callerFor: (frame: Window) => ((request: string) => Promise<string>) | undefined;
} {
  let onAnswer: (json: string) => void = () => {};
  const followers = new Map<Window, Follower>();
  const sendTo =
    (target: Window): Send =>
    (message) =>
      target.postMessage(message, '*');

  const hasJoined = (frame: Window): boolean => clock.followers.has(followers.get(frame)!);

  const onMessage = linkListener(clock, (message, event) => {
    const source = event.source as Window | null;
    if (message.kind === 'phase') {
      if (message.id === ownId) void performAndReply(clock, message, sendTo(leader));
    } else if (message.kind === 'question') {
      const reply = (json: string): void => sendTo(leader)({ pagereel: { kind: 'answer', id: ownId, json } });
      if (message.id === ownId)
        installedIn(window)!
          .call(message.json)
          .then(reply, () => reply('[]'));
    } else if (message.kind === 'answer') {
      if (source && followers.get(source)?.id === message.id) onAnswer(message.json);
    } else if (message.kind === 'hello') {
      if (!source || (followers.get(source)?.id === message.id && hasJoined(source))) return;
      followers.get(source)?.disconnect();
      followers.set(
        source,
        new Follower(
          clock,
          message.id,
          { name: `A frame of ${event.origin}`, code: 'real-time-frame' },
          sendTo(source),
          clock.pageTime - message.age,
        ),
      );
      loads.onJoining(source);
    } else {
      for (const [frame, follower] of followers) {
        follower.receive(message);
        if (message.kind === 'goodbye' && message.id === follower.id)
          loads.onLeaving(frame, message.wasBlank);
      }
    }
  });
  tree.listenOnWindow('message', onMessage);

  const disconnectClosed = (): void => {
    for (const [frame, follower] of followers) {
      if (!frame.closed) continue;
      follower.disconnect();
      followers.delete(frame);
    }
  };
  tree.onChange(disconnectClosed);
  const loads = holdForFrames(clock, tree, hasJoined);
  holdForObjects(clock, tree);

  const announce = (): void => {
    if (leader === window) return;
    sendTo(leader)({ pagereel: { kind: 'hello', id: ownId, age: clock.now } });
    const warning = `The frame ${endpointOf(location.href)} did not finish loading in time. ${RAISE_TIMEOUT}`;
    clock.hold(documentLoaded(clock), clock.limits.forLoad(warning));
  };
  if (leader !== window)
    tree.listenOnWindow('pagehide', () =>
      sendTo(leader)({ pagereel: { kind: 'goodbye', id: ownId, wasBlank: document.URL === 'about:blank' } }),
    );
  announce();
  const call = async ({ id, send }: Follower, json: string): Promise<string> => {
    const answered = new Promise<string>((resolve) => (onAnswer = resolve));
    send({ pagereel: { kind: 'question', id, json } });
    return (await clock.limits.wait(answered)) ? answered : '[]';
  };
  return {
    announce,
    callerFor: (frame) => (hasJoined(frame) ? (json) => call(followers.get(frame)!, json) : undefined),
  };
}
