import { isYuv } from '../codecs.js';
import { isVideo } from '../containers.js';
import type { PipedFormat, Output, Size } from '../types.js';

const EXACT = 'flags=bicubic+accurate_rnd+full_chroma_int';
/** Converts JPEG's colour matrix and range to video's directly, at a tenth of the cost of going through RGB. */
const JPEG_TO_VIDEO = 'colorspace=all=bt709:iall=bt601-6-625:irange=pc:range=tv:format=yuv420p:fast=1';
/** Older versions of `scale` mark RGB as limited range, and black would then come out as 16. */
export const PREMULTIPLY = 'setparams=range=pc,premultiply=inplace=1';
export const UNPREMULTIPLY = 'setparams=range=pc,unpremultiply=inplace=1';
const LAYER_STEPS: Partial<Record<Output['layer'], string[]>> = {
  premultiplied: [PREMULTIPLY],
  matte: ['colorchannelmixer=rr=0:gg=0:bb=0:ra=1:ga=1:ba=1'],
};

/**
 * The filters that convert captured frames to `output`'s pixel format. `repeat` is the filter that restores repeated
 * frames. It comes as late as possible, so that a repeated frame is converted only once.
 */
export function conversionFilters(
  output: Output,
  picture: PipedFormat,
  repeat: string,
  label: string,
): string[] {
  const { pixelFormat, layer } = output;
  const bleeds = layer === 'transparent' && /420/.test(pixelFormat);
  const steps = [
    ...(LAYER_STEPS[layer] ?? []),
    // `bleedEdges` drops the last frame's duration, so a `repeat` filter after it would lose that frame.
    ...(bleeds ? [repeat, bleedEdges(label)] : []),
    ...paddingSteps(picture, paddedSize(output, picture)),
  ];
  const planarRgb = output.layer === 'opaque' ? 'gbrp' : 'gbrap';
  const isJpeg = picture.format === 'jpeg';
  const toRgb = `scale=${isJpeg ? 'in_color_matrix=bt601:in_range=pc:' : ''}${EXACT},format=${planarRgb}`;
  const conversion = isYuv(pixelFormat) ? `out_color_matrix=bt709:out_range=tv:${EXACT}` : EXACT;
  // `scale` must be the first filter to touch pixels: no other copes with input that switches between RGB and RGBA.
  const throughRgb = [...(isJpeg || steps.length > 0 ? [toRgb] : []), ...steps, `scale=${conversion}`];
  const isDirect = isJpeg && pixelFormat === 'yuv420p' && steps.length === 0;
  return [
    ...(picture.format === 'yuv' ? [] : isDirect ? [JPEG_TO_VIDEO] : throughRgb),
    `format=${pixelFormat},setsar=1`,
    // From ffmpeg 7 on, the frames' own tags win over the encoder's options.
    ...(isVideo(output.container)
      ? [
          `setparams=${isYuv(pixelFormat) ? 'range=tv:colorspace=bt709:' : ''}color_primaries=bt709:color_trc=iec61966-2-1`,
        ]
      : []),
    ...(bleeds ? [] : [repeat]),
  ];
}

/** Pixel formats with subsampled chroma need an even width, and 4:2:0 an even height too. */
export function paddedSize({ pixelFormat }: Output, { width, height }: Size): Size {
  return {
    width: /42[02]/.test(pixelFormat) ? width + (width % 2) : width,
    height: /420/.test(pixelFormat) ? height + (height % 2) : height,
  };
}

function paddingSteps(size: Size, padded: Size): string[] {
  const right = padded.width - size.width;
  const bottom = padded.height - size.height;
  if (right + bottom === 0) return [];
  return [`pad=${padded.width}:${padded.height}`, `fillborders=right=${right}:bottom=${bottom}:mode=smear`];
}

/**
 * Transparent pixels are black, and chroma subsampling would mix that black into the visible pixels beside them. This
 * gives transparent pixels the colour of their visible neighbours instead.
 */
function bleedEdges(label: string): string {
  return [
    'split=3[sharp][grow][shape]',
    '[grow]dilation=threshold3=0,dilation=threshold3=0,dilation=threshold3=0[grown]',
    '[shape]lutrgb=r=0:g=0:b=0:a=val*255,colorchannelmixer=ra=1:ga=1:ba=1[visible]',
    '[grown][sharp][visible]maskedmerge=planes=7',
  ]
    .join(';')
    .replaceAll(']', `_${label}]`);
}
