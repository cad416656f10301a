import type { Rate } from '../../system/rate.js';
import { hasAlpha, isYuv } from '../codecs.js';
import { DROP_REPEATS } from '../pipe/frame-stream.js';
import type { Output, Picture, Size } from '../types.js';

const EXACT = 'flags=bicubic+accurate_rnd+full_chroma_int';

/**
 * Transparent pixels are black, and shared chroma would mix that into the edges beside them.
 * This gives them the colour of their visible neighbours instead.
 */
const BLEED_EDGES = [
  'split=3[sharp][grow][shape]',
  '[grow]dilation=threshold3=0,dilation=threshold3=0,dilation=threshold3=0[grown]',
  '[shape]lutrgb=r=0:g=0:b=0:a=val*255,colorchannelmixer=ra=1:ga=1:ba=1[visible]',
  '[grown][sharp][visible]maskedmerge=planes=7',
].join(';');

/** The filters from the piped pictures to `output`. Repeats come back last, so they cost no conversion. */
export function filtersFor(output: Output, picture: Picture, rate: Rate): string {
  const { pixelFormat } = output;
  const steps = [...layerSteps(output), ...paddingSteps(picture, paddedSize(output, picture))];
  const planarRgb = output.layer === 'opaque' ? 'gbrp' : 'gbrap';
  const isJpeg = picture.format === 'jpeg';
  const toRgb = `scale=${isJpeg ? 'in_color_matrix=bt601:in_range=pc:' : ''}${EXACT},format=${planarRgb}`;
  const conversion = isYuv(pixelFormat) ? `out_color_matrix=bt709:out_range=tv:${EXACT}` : EXACT;
  return withRepeats(picture, rate, [
    // The first filter to touch pixels must be `scale`: only it copes with a switch between RGB and RGBA.
    ...(isJpeg || steps.length > 0 ? [toRgb] : []),
    ...steps,
    `scale=${conversion},format=${pixelFormat},setsar=1`,
    ...(isYuv(pixelFormat)
      ? ['setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709']
      : []),
  ]);
}

/** Runs `filters` on the pictures that differ, and then fills the gaps with copies. */
export function withRepeats(picture: Picture, rate: Rate, filters: string[]): string {
  const drop = picture.format === 'jpeg' ? [] : [DROP_REPEATS];
  return [...drop, ...filters, `fps=${rate.numerator}/${rate.denominator}`].join(',');
}

/** Pixel formats with shared chroma need even sides. */
export function paddedSize({ pixelFormat }: Output, { width, height }: Size): Size {
  return {
    width: /42[02]/.test(pixelFormat) ? width + (width % 2) : width,
    height: /420/.test(pixelFormat) ? height + (height % 2) : height,
  };
}

function layerSteps({ layer, pixelFormat }: Output): string[] {
  if (layer === 'premultiplied') return ['premultiply=inplace=1'];
  if (layer === 'matte') return ['colorchannelmixer=rr=0:gg=0:bb=0:ra=1:ga=1:ba=1'];
  return layer === 'transparent' && hasAlpha(pixelFormat) && /420/.test(pixelFormat) ? [BLEED_EDGES] : [];
}

function paddingSteps(size: Size, padded: Size): string[] {
  const right = padded.width - size.width;
  const bottom = padded.height - size.height;
  if (right + bottom === 0) return [];
  return [`pad=${padded.width}:${padded.height}`, `fillborders=right=${right}:bottom=${bottom}:mode=smear`];
}
