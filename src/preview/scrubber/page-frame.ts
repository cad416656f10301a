import { installedIn } from '../../mocks/install/installed.js';
import type { OwnLength, PageApi, TickReport } from '../../mocks/protocol.js';
import { Timeline } from '../../system/timeline.js';
import { fit } from './fit.js';
import { forgetVisit } from './fresh-visit.js';
import type { PreviewState } from './state.js';

/** The previewed page in its frame. Its time only goes forward, so going back loads it again. */
export class PageFrame {
  /** The number of the frame on show, or -1 before the first. */
  frame = -1;
  ownLength: OwnLength | undefined;
  private element: HTMLIFrameElement | undefined;

  constructor(
    private readonly parent: HTMLElement,
    private readonly onWarning: (message: string) => void,
  ) {}

  /** Loads the page as on a first visit. */
  async load({ url, width, height, background, colorScheme, isSvg }: PreviewState): Promise<void> {
    await forgetVisit([...this.parent.querySelectorAll('iframe')], () => this.parent.replaceChildren());
    const element = Object.assign(document.createElement('iframe'), {
      src: url,
      width,
      height,
      allow: 'autoplay',
    });
    Object.assign(element.style, { background, colorScheme });
    this.element = element;
    this.frame = -1;
    await new Promise((resolve) => {
      element.onload = resolve;
      this.parent.append(element);
      fit(element);
    });
    await this.call('settle');
    this.ownLength = isSvg ? ((await this.call('ownLength')) as OwnLength) : undefined;
  }

  /** Plays to the next frame, through the same ticks as a recording. */
  async advance({ fps, refresh, hide, animatedImages }: PreviewState, shown: boolean): Promise<void> {
    const timeline = new Timeline({ rate: { numerator: fps, denominator: 1 }, speed: 1, refresh, start: 0 });
    for (const { seconds, frame: index } of timeline.ticksUpTo(this.frame + 1)) {
      const frame = index === undefined ? undefined : { index, seconds };
      const { notes } = (await this.call('tick', {
        time: seconds * 1000,
        frame,
        shown: shown && frame !== undefined,
        hide,
        animatedImages,
      })) as TickReport;
      for (const note of notes) if ('warning' in note) this.onWarning(note.warning.message);
    }
    this.frame++;
  }

  private async call<Method extends keyof PageApi>(
    method: Method,
    ...args: Parameters<PageApi[Method]>
  ): Promise<unknown> {
    const page = this.element?.contentWindow;
    const installed = installedIn(page);
    if (!page || !installed)
      throw new Error(
        'The page did not load, or has left for another site, where the preview cannot follow.',
      );
    // A document that is replaced never answers.
    const listening = new AbortController();
    const replaced = new Promise<undefined>((resolve) =>
      this.element?.addEventListener('load', () => resolve(undefined), { signal: listening.signal }),
    );
    const answering = installed.call(JSON.stringify([method, args]));
    const answer = await Promise.race([answering, replaced]).finally(() => listening.abort());
    if (answer !== undefined) return (JSON.parse(answer) as [unknown])[0];
    const next = installedIn(this.element?.contentWindow);
    if (next) next.clock.origin = installed.clock.pageTime;
    return this.call(method, ...args);
  }
}
