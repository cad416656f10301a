import { NoStep, type Journey } from '../journey.js';
import type { Call } from './calls.js';

const LOADS = /^(goto|setContent)$/;

/** A video shows one tab, and the pop-ups that open over it. */
export class Tabs {
  /** The call that loads the first page of the tab in which the test did most. */
  readonly firstLoad: Call | undefined;
  /** The last is the one that the video shows. */
  private readonly open: Array<string | undefined>;
  private isClosing = false;
  private readonly unseen: Set<string | undefined>;

  constructor(
    private readonly journey: Journey,
    calls: Call[],
  ) {
    const [loads, counts] = [new Map<string | undefined, Call>(), new Map<string | undefined, number>()];
    const popUps = new Set<unknown>();
    for (const call of calls) {
      const { pageId, method, params } = call;
      if (call.class === 'Event' && params.openerPageId) popUps.add(params.pageId);
      if (call.class !== 'Frame') continue;
      // Older versions tell of no pop-up, but the test has not loaded its first page.
      if (!counts.has(pageId) && !LOADS.test(method) && loads.size > 0) popUps.add(pageId);
      if (LOADS.test(method) && !loads.has(pageId) && !popUps.has(pageId)) loads.set(pageId, call);
      counts.set(pageId, (counts.get(pageId) ?? 0) + 1);
    }
    [this.firstLoad] = [...loads.values()].sort((a, b) => counts.get(b.pageId)! - counts.get(a.pageId)!);
    this.open = [this.firstLoad?.pageId];
    this.unseen = new Set([...counts.keys()].filter((pageId) => !loads.has(pageId)));
  }

  /** Follows pop-ups as they open and close by themselves. */
  note({ method, params: { pageId, openerPageId } }: Call): void {
    if (method === 'page' && openerPageId && this.open.includes(openerPageId as string))
      this.show(pageId as string);
    const index = this.open.indexOf(pageId as string);
    if (method !== 'pageClosed') return;
    if (this.isClosing) while (index > 0 && this.open.length > index) this.closePopUp();
    else if (index > 0) this.open.splice(index, 1);
    this.isClosing = false;
  }

  /** Makes the call's tab the one that is shown. */
  turnTo({ pageId, context }: Call): void {
    if (context !== this.firstLoad?.context)
      throw new NoStep('it is made outside the recorded browser context');
    if (pageId === undefined) return;
    if (this.unseen.has(pageId)) this.show(pageId);
    if (!this.open.includes(pageId))
      throw new NoStep('it is in another tab than the one that the video shows');
    while (this.open.at(-1) !== pageId) this.closePopUp();
  }

  close({ pageId }: Call): void {
    // Newer versions tell which tab it was only in the event that follows.
    this.isClosing = pageId === undefined;
    while (this.open.indexOf(pageId) > 0) this.closePopUp();
  }

  private closePopUp(): void {
    this.open.pop();
    this.journey.pause(0.8);
    this.journey.add({ eval: 'window.close()' });
    this.journey.pause(0.5);
  }

  private show(pageId: string): void {
    this.unseen.delete(pageId);
    this.open.push(pageId);
    this.journey.pause(0.5);
  }
}
