import { bundle } from '../../system/bundles.js';
import { messageOf } from '../../system/errors.js';
import { type Image } from '../../system/images.js';
import type { Job } from '../../system/job.js';
import { withDeadline } from '../../system/waiting.js';
import type { Session } from '../cdp/session.js';
import type { ChromeRoute } from '../cdp/tab.js';
import type { Screen } from '../display/screen.js';
import { ProtocolError } from '../protocol-socket.js';

const PRESENTATION = "self[Symbol.for('pagereel.presentation')]";
/** How many changed frames pass between two checks against a screenshot. */
const CHECK_GAPS = { first: 100, later: 300 };
/** After this, take a screenshot. Chrome puts nothing on the display while it pauses rendering, as for a view transition. */
const LONGEST_WAIT_MS = 5000;
const LONGEST_FIRST_FRAME_MS = 15_000;
/** Chrome may smooth a few edge pixels differently when it draws the same frame again, as for a screenshot. */
const REDRAWING = { levels: 8, share: 0.0005 };

export const presentationScript = (): string => bundle('chrome-presentation');

/** Reads the pixels from a virtual display, and takes screenshots whenever the display may not show the page. */
export class DisplayRoute implements ChromeRoute {
  readonly name = 'virtual display';
  private isInDoubt = true;
  private hasFailed = false;
  private changesToCheck = CHECK_GAPS.first;
  private windowsSeen = 0;
  private last: Image | undefined;

  constructor(
    private readonly session: Session,
    private readonly screen: Screen,
    private readonly screenshots: ChromeRoute,
    private readonly job: Job,
  ) {
    session.on('Page.frameNavigated', ({ frame }) => (this.isInDoubt ||= !frame.parentId));
    session.socket.on('Target.attachedToTarget', () => (this.isInDoubt = true));
  }

  async check(): Promise<void> {
    const drawn = this.session.send('Runtime.evaluate', {
      expression: 'new Promise(requestAnimationFrame)',
      awaitPromise: true,
    });
    await withDeadline(drawn, LONGEST_FIRST_FRAME_MS, () => {
      throw new Error('Chrome draws nothing on it');
    });
    const expression = `Boolean(${PRESENTATION} ?? self.chrome?.gpuBenchmarking?.addSwapCompletionEventListener)`;
    const { result } = await this.session.send('Runtime.evaluate', { expression });
    if (!result.value) throw new Error('this Chrome cannot tell when a frame is on the display');
  }

  wrap(expression: string): string {
    return `(${PRESENTATION}?.during ?? ((command) => command()))(() => (${expression}))`;
  }

  beforeInput(): Promise<unknown> {
    return this.session
      .send('Runtime.evaluate', { expression: `${PRESENTATION}.expectInput()` })
      .catch(() => (this.isInDoubt = true));
  }

  async capture(force = false): Promise<Image> {
    if (this.hasFailed || !(await this.isShown(force))) return this.screenshots.capture();
    const image = await this.screen.read();
    // A new window, such as a menu or a tooltip, may cover the page.
    this.isInDoubt ||= this.screen.windowsShown !== this.windowsSeen;
    this.windowsSeen = this.screen.windowsShown;
    if (image !== this.last) this.changesToCheck--;
    this.last = image;
    return this.isInDoubt || this.changesToCheck <= 0 ? this.checked(image) : image;
  }

  private async checked(image: Image): Promise<Image> {
    const shot = await this.screenshots.capture();
    if (isSamePicture(shot.data, image.data)) {
      if (this.changesToCheck <= 0) this.changesToCheck = CHECK_GAPS.later;
      this.isInDoubt = false;
      return image;
    }
    this.job.log('The virtual display differs from a screenshot');
    if (this.isInDoubt) return shot;
    this.hasFailed = true;
    this.job.warn(
      'uncertain-frame',
      'The virtual display differed from a screenshot, so screenshots were taken from then on. Frames before that may be wrong: check with --verify.',
    );
    return shot;
  }

  private async isShown(drawsAll: boolean): Promise<boolean> {
    const asking = this.session
      .send('Runtime.evaluate', { expression: `${PRESENTATION}.shown(${drawsAll})`, awaitPromise: true })
      .then(
        ({ exceptionDetails }) => !exceptionDetails,
        (error: unknown) => {
          if (!(error instanceof ProtocolError)) throw error;
          return (this.job.log(messageOf(error)), false);
        },
      );
    return withDeadline(asking, LONGEST_WAIT_MS, () => false);
  }
}

function isSamePicture(one: Buffer, other: Buffer): boolean {
  if (one.equals(other)) return true;
  let left = one.length === other.length ? REDRAWING.share * one.length : -1;
  for (let at = 0; at < one.length && left >= 0; at++)
    if (one[at] !== other[at]) left -= Math.abs(one[at]! - other[at]!) > REDRAWING.levels ? Infinity : 1;
  return left >= 0;
}
