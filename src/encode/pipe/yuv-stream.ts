import { BAND_ROWS, bandsOf } from '../../system/bands.js';
import { areaOf } from '../../system/boxes.js';
import { openImage, rawImage, type Image } from '../../system/images.js';
import { pixelKernel, type PixelKernel } from '../../system/pixel-kernel.js';
import type { FrameFormat, Output } from '../types.js';
import { checkedSize, type Stream } from './frame-stream.js';

/** Whether the output needs nothing but what a `YuvStream` gives. */
export function suitsYuv({ format, width, height }: FrameFormat, { pixelFormat, layer }: Output): boolean {
  const isEven = width >= 4 && width % 2 === 0 && height % 2 === 0;
  return isEven && format !== 'jpeg' && pixelFormat === 'yuv420p' && layer === 'opaque';
}

/**
 * Turns frames into an image2pipe of PGMYUV pictures, which are yuv420p already. ffmpeg would unpack and convert each
 * whole picture, where this converts only the bands that have changed.
 */
export class YuvStream implements Stream {
  private readonly kernel: PixelKernel;
  /** The two parts of the kernel's memory. */
  private readonly band: Buffer;
  private readonly planes: Buffer;
  private readonly header: Buffer;
  private readonly spare: Buffer[] = [];
  private last: { image: Image; bands: Buffer[]; planes: Buffer } | undefined;

  /** `sent` resolves once all that this has given out so far has left the process. */
  constructor(
    private readonly picture: FrameFormat,
    private readonly sent: () => Promise<void>,
  ) {
    const [bandBytes, planeBytes] = [4 * picture.width * BAND_ROWS, 1.5 * areaOf(picture)];
    this.kernel = pixelKernel(bandBytes + planeBytes);
    this.band = Buffer.from(this.kernel.memory, 0, bandBytes);
    this.planes = Buffer.from(this.kernel.memory, bandBytes, planeBytes);
    this.header = Buffer.from(`P5\n${picture.width} ${1.5 * picture.height}\n255\n`);
  }

  async next(image: Image): Promise<Buffer[]> {
    const { last, picture } = this;
    if (image === last?.image) return [this.header, last.planes];
    // PNGs come this way too, so that a video does not depend on its capture route.
    const raw =
      image.format === 'raw'
        ? image
        : await openImage(image)
            .then(rawImage)
            .catch(() => undefined);
    const bands = bandsOf(checkedSize(raw, picture));
    for (const [index, band] of bands.entries())
      if (band !== last?.bands[index]) this.convert(band, index * BAND_ROWS);
    const planes = this.spare.pop() ?? Buffer.allocUnsafeSlow(this.planes.length);
    this.planes.copy(planes);
    if (last) void this.sent().then(() => this.spare.push(last.planes));
    this.last = { image, bands, planes };
    return [this.header, planes];
  }

  end(): Buffer[] {
    return [];
  }

  private convert(band: Buffer, top: number): void {
    const [{ width, height }, start] = [this.picture, this.planes.byteOffset];
    const rows = band.copy(this.band) / (4 * width);
    this.kernel.toYuv(0, width, rows, start + top * width, start + (height + top / 2) * width);
  }
}
