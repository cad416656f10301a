/** In page time. A recording ends on a multiple of `step`, so that a small change in timing leaves its length alone. */
const MS = { least: 1000, step: 500, still: 200, longestWait: 3000 };
const CHANNEL = '__STORYBOOK_ADDONS_CHANNEL__';
const FAILURES = [
  ...['configError', 'storyErrored', 'storyThrewException'],
  ...['playFunctionThrewException', 'unhandledErrorsWhilePlaying'],
];

interface Channel {
  on(event: string, listener: (detail: unknown) => void): void;
}

/** Follows the story that the page shows, by the events on Storybook's channel. Its timers run on page time. */
export class StoryWatcher {
  private failure: string | undefined;
  private playedAt: number | undefined;
  private movedAt = 0;

  constructor() {
    let channel: Channel | undefined;
    Object.defineProperty(window, CHANNEL, {
      configurable: true,
      get: () => channel,
      set: (given: Channel | undefined) => {
        if (given && given !== channel) this.listenTo(given);
        channel = given;
      },
    });
    addEventListener(
      'error',
      ({ message }) => message.startsWith('ResizeObserver loop') || this.fail(message),
    );
    const changes = { subtree: true, childList: true, attributes: true, characterData: true };
    new MutationObserver(() => (this.movedAt = performance.now())).observe(document, changes);
  }

  /**
   * Resolves once the story is rendered, its `play` function is done, and it has come to rest, or instead of that rest
   * it is the page time `until`. Rejects if the story fails.
   */
  async played(until?: number): Promise<void> {
    for (let end = MS.least; ;) {
      if (this.failure !== undefined) throw new Error(this.failure);
      const now = performance.now();
      if (document.getAnimations().some(willEnd)) this.movedAt = now;
      const { playedAt, movedAt } = this;
      if (until !== undefined) {
        if (playedAt !== undefined && now >= until) return;
      } else if (now >= end) {
        const isAtRest = playedAt !== undefined && now - Math.max(playedAt, movedAt) >= MS.still;
        if (isAtRest || now - (playedAt ?? now) >= MS.longestWait) return;
        end += MS.step;
      }
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }

  private listenTo(channel: Channel): void {
    for (const event of FAILURES) channel.on(event, (detail) => this.fail(detail));
    channel.on('storyMissing', (id) =>
      this.fail(`Storybook has no story ${String(id)}, or cannot load its file`),
    );
    channel.on('storyRendered', () => (this.playedAt ??= performance.now()));
  }

  private fail(detail: unknown): void {
    const first: unknown = Array.isArray(detail) ? detail[0] : detail;
    const { message, title } = (first ?? {}) as { message?: string; title?: string };
    // Assertions colour their messages for a terminal.
    const text = String(message ?? title ?? first).replace(/\p{Cc}\[[\d;]*m/gu, '');
    this.failure ??= text.replace(/\s+/g, ' ').slice(0, 300);
  }
}

function willEnd({ playState, effect }: Animation): boolean {
  return playState === 'running' && Number.isFinite(effect?.getComputedTiming().endTime);
}
