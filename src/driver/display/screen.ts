import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { connect } from 'node:net';
import type { Client, Extensions, XEvent } from 'x11';
import { BAND_ROWS, redrawn } from '../../system/bands.js';
import { coalesce, type Box, type Size } from '../../system/boxes.js';
import type { Image } from '../../system/images.js';
import type { Job } from '../../system/job.js';
import { pixelKernel, type PixelKernel } from '../../system/pixel-kernel.js';
import { COOKIE_KIND, type Display } from './xvfb.js';

/** A browser draws only when the display refreshes, so at the usual 60 Hz it would mostly wait. */
const REFRESHES_PER_SECOND = 500;
const LARGEST_DOT_CLOCK = 2 ** 32 - 1;
const MOST_DRAWN_PARTS = 8;

/** Reads the top left part of a virtual display. The X server tells which rows were drawn, and only those are read. */
export class Screen {
  /** Counts up whenever a window appears. */
  windowsShown = 0;
  private drawn: Box[] = [];
  private last: Image | undefined;
  private readonly descriptor: number;
  private readonly firstRowAt: number;
  private readonly kernel: PixelKernel;

  private constructor(
    private readonly client: Client,
    private readonly display: Display,
    private readonly size: Size,
    private readonly job: Job,
  ) {
    this.descriptor = openSync(display.file, 'r');
    job.stack.defer(() => closeSync(this.descriptor));
    this.firstRowAt = fstatSync(this.descriptor).size - display.width * display.height * 4;
    this.kernel = pixelKernel(display.width * 4 * BAND_ROWS);
    client.on('event', (event) => this.onEvent(event));
  }

  static async connect(display: Display, size: Size, job: Job): Promise<Screen> {
    const { default: x11 } = await import('x11');
    const { DISPLAY } = display.env;
    const stream = connect(display.socket);
    job.stack.defer(() => stream.destroy());
    const auth = { name: COOKIE_KIND, data: display.cookie.toString('latin1') };
    let client!: Client;
    const { screen } = await answerOf<{ screen: Array<{ root: number }> }>(job, (done) => {
      client = x11.createClient({ display: DISPLAY, stream, auth, disableBigRequests: true }, done);
      client.on('error', (error) => (job.log(`Xvfb: ${error.message}`), done(error)));
    });
    const { root } = screen[0]!;
    const damage = await answerOf<Extensions['damage']>(job, (done) => client.require('damage', done));
    damage.Create(client.AllocID(), root, damage.ReportLevel.RawRectangles);
    client.ChangeWindowAttributes(root, { eventMask: x11.eventMask.SubstructureNotify });
    // Move the mouse out of the picture, so that it hovers over nothing.
    client.WarpPointer(0, root, 0, 0, 0, 0, display.width - 1, display.height - 1);
    await speedUp(client, root, display, job);
    return new Screen(client, display, size, job);
  }

  /** The picture as it is now. It is the same object as the last if nothing changed. */
  async read(): Promise<Image> {
    // Any request will do: the X server answers it only after reporting all that has been drawn.
    await answerOf(this.job, (done) => this.client.GetInputFocus(done));
    const { size, kernel } = this;
    const [strip, stride, rowBytes] = [Buffer.from(kernel.memory), this.display.width * 4, size.width * 4];
    return (this.last = redrawn(this.last, size, this.drawn.splice(0), (pixels, { y, height }) => {
      readSync(this.descriptor, strip, 0, height * stride, this.firstRowAt + y * stride);
      kernel.toRgba(0, height * stride);
      for (let row = 0; row < height; row++)
        strip.copy(pixels, row * rowBytes, row * stride, row * stride + rowBytes);
    }));
  }

  private onEvent(event: XEvent): void {
    if (event.name === 'MapNotify') this.windowsShown++;
    if (event.name !== 'DamageNotify') return;
    const { y, h: height } = event.area;
    this.drawn = coalesce([...this.drawn, { x: 0, y, width: this.size.width, height }], MOST_DRAWN_PARTS);
  }
}

async function speedUp(client: Client, root: number, { width, height }: Size, job: Job): Promise<void> {
  const randr = await answerOf<Extensions['randr']>(job, (done) => client.require('randr', done));
  const {
    crtcs,
    outputs,
    config_timestamp: configuredAt,
  } = await answerOf<{ crtcs: number[]; outputs: number[]; config_timestamp: number }>(job, (done) =>
    randr.GetScreenResources(root, done),
  );
  const clock = Math.min(width * height * REFRESHES_PER_SECOND, LARGEST_DOT_CLOCK);
  const timing = { name: 'fast', width, height, h_total: width, v_total: height, dot_clock: clock };
  const mode = await answerOf<number>(job, (done) => randr.CreateMode(root, timing, done));
  randr.AddOutputMode(outputs[0]!, mode);
  await answerOf(job, (done) =>
    randr.SetCrtcConfig(crtcs[0]!, 0, configuredAt, 0, 0, mode, 1, outputs, done),
  );
}

function answerOf<Result>(
  job: Job,
  ask: (done: (error: Error | null | undefined, result?: Result) => void) => void,
): Promise<Result> {
  return job.guard(
    new Promise((resolve, reject) => ask((error, result) => (error ? reject(error) : resolve(result!)))),
  );
}
