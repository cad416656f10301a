import type { Rate } from '../../system/rate.js';
import { DROP_REPEATS } from '../pipe/frame-stream.js';
import type { Capture, FfmpegOption, PipedFormat, Output } from '../types.js';
import { fileUrl, toArguments, videoOptions } from './arguments.js';
import { conversionFilters } from './filters.js';

/** One output of ffmpeg's filter graph. */
export interface Branch {
  /** The result must include `repeat`, the filter that restores repeated frames. `label` makes link names unique. */
  filters(repeat: string, label: string): string[];
  options: FfmpegOption[];
  url: string;
}

export function branchFor(output: Output, picture: PipedFormat, file: string): Branch {
  return {
    filters: (repeat, label) => conversionFilters(output, picture, repeat, label),
    options: videoOptions(output),
    url: fileUrl(file),
  };
}

/** The arguments that pass the stored copy of the frames through `branch`. */
export function replayArguments({ framesFile, picture, plan }: Capture, branch: Branch): string[] {
  return encodingArguments(fileUrl(framesFile), picture, plan.rate, [branch]);
}

/** All branches share one filter graph, because ffmpeg 9 deadlocks when several graphs restore repeated frames. */
export function encodingArguments(
  source: string,
  picture: PipedFormat,
  rate: Rate,
  branches: Branch[],
): string[] {
  const fraction = `${rate.numerator}/${rate.denominator}`;
  const codec = { png: 'png', raw: 'png', jpeg: 'mjpeg', yuv: 'pgmyuv' }[picture.format];
  const links = branches.map((_, index) => `[in${index}]`).join('');
  const chains = branches.map((branch, index) => {
    const late = branch.options.filter(([name]) => name === '-vf').map(([, value]) => value);
    return `[in${index}]${[...branch.filters(`fps=${fraction}`, String(index)), ...late].join(',')}[out${index}]`;
  });
  const sharedChain = `[0:v]${codec === 'png' ? `${DROP_REPEATS},` : ''}split=${branches.length}${links}`;
  return [
    ...['-f', 'image2pipe', '-c:v', codec, '-framerate', fraction, '-probesize', '32'],
    // By default ffmpeg reads the pipe 4 kB at a time, which is slow for raw pixels.
    ...(/raw|yuv/.test(picture.format) ? ['-frame_size', String(2 ** 18)] : []),
    // By default ffmpeg rebuilds its filters when the size or pixel format changes, and forgets the frame to repeat.
    ...['-reinit_filter', '0', '-i', source],
    ...['-filter_complex', [sharedChain, ...chains].join(';')],
    ...branches.flatMap(({ options, url }, index) => [
      ...['-map', `[out${index}]`],
      ...toArguments(options.filter(([name]) => name !== '-vf')),
      url,
    ]),
  ];
}
