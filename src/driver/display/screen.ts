import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { connect } from 'node:net';
import type { Client, Extensions, XEvent } from 'x11';
import type { Size } from '../../system/boxes.js';
import { blankPam, pamPixels, type Image } from '../../system/images.js';
import type { Job } from '../../system/job.js';
import { COOKIE_KIND, type Display } from './xvfb.js';

/** A browser draws only when the display refreshes, so at the usual 60 Hz it would mostly wait. */
const REFRESHES_PER_SECOND = 500;
const LARGEST_DOT_CLOCK = 2 ** 32 - 1;
/** A strip of this size stays in the processor's cache while it is converted. */
const STRIP_BYTES = 2 ** 18;

/** Reads the top left part of a virtual display. The X server tells which rows were drawn, and only those are read. */
export class Screen {
  /** Counts up whenever a window appears. */
  windowsShown = 0;
  private drawn = { from: 0, to: Infinity };
  private last: Image | undefined;
  private readonly descriptor: number;
  private readonly firstRowAt: number;
  private readonly strip: Buffer;

  private constructor(
    private readonly client: Client,
    private readonly display: Display,
    private readonly size: Size,
    private readonly job: Job,
  ) {
    this.descriptor = openSync(display.file, 'r');
    job.stack.defer(() => closeSync(this.descriptor));
    this.firstRowAt = fstatSync(this.descriptor).size - display.width * display.height * 4;
    this.strip = Buffer.alloc(display.width * 4 * Math.ceil(STRIP_BYTES / (display.width * 4)));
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
    const { size, last, strip } = this;
    const [from, to] = [this.drawn.from, Math.min(this.drawn.to, size.height)];
    this.drawn = { from: Infinity, to: 0 };
    if (last && from >= to) return last;

    const { image, pixels } = blankPam(size);
    const [rowBytes, stride] = [size.width * 4, this.display.width * 4];
    for (let top = from; top < to; top += strip.length / stride) {
      const rows = Math.min(strip.length / stride, to - top);
      readSync(this.descriptor, strip, 0, rows * stride, this.firstRowAt + top * stride);
      toRgba(
        viewOf(strip),
        stride,
        viewOf(pixels.subarray(top * rowBytes, (top + rows) * rowBytes)),
        rowBytes,
      );
    }
    if (!last) return (this.last = image);
    const [before, start, end] = [pamPixels(last), from * rowBytes, to * rowBytes];
    if (before.compare(pixels, start, end, start, end) === 0) return last;
    before.copy(pixels, 0, 0, start);
    before.copy(pixels, end, end);
    return (this.last = image);
  }

  private onEvent(event: XEvent): void {
    if (event.name === 'MapNotify') this.windowsShown++;
    if (event.name !== 'DamageNotify') return;
    const { y, h } = event.area;
    this.drawn = { from: Math.min(this.drawn.from, y), to: Math.max(this.drawn.to, y + h) };
  }
}

function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}

function toRgba(bgrx: DataView, stride: number, rgba: DataView, rowBytes: number): void {
  for (let start = 0, skipped = 0; start < rgba.byteLength; start += rowBytes, skipped += stride - rowBytes) {
    for (let at = start, end = start + rowBytes; at < end; at += 4)
      rgba.setInt32(at, (bgrx.getInt32(at + skipped, true) << 8) | 0xff);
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
