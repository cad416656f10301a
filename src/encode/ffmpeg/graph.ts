import type { Rate } from '../../system/rate.js';
import { DROP_REPEATS } from '../pipe/frame-stream.js';
import type { FfmpegOption, Output, Picture } from '../types.js';
import { fileUrl, toArguments, videoOptions } from './arguments.js';
import { conversionFilters } from './filters.js';

/** One thing that ffmpeg makes from the pictures. */
export interface Branch {
  /** Must include the `repeat` filter, which restores dropped repeats. `label` makes link names unique. */
  filters(repeat: string, label: string): string[];
  options: FfmpegOption[];
  url: string;
}

export function branchFor(output: Output, picture: Picture, file: string): Branch {
  return {
    filters: (repeat, label) => conversionFilters(output, picture, repeat, label),
    options: videoOptions(output),
    url: fileUrl(file),
  };
}

/** All branches share one graph, because ffmpeg 9 deadlocks when several graphs fill in repeats. */
export function encodingArguments(
  source: string,
  picture: Picture,
  rate: Rate,
  branches: Branch[],
): string[] {
  const fraction = `${rate.numerator}/${rate.denominator}`;
  const isJpeg = picture.format === 'jpeg';
  const links = branches.map((_, index) => `[in${index}]`).join('');
  const chains = branches.map((branch, index) => {
    const late = branch.options.filter(([name]) => name === '-vf').map(([, value]) => value);
    return `[in${index}]${[...branch.filters(`fps=${fraction}`, String(index)), ...late].join(',')}[out${index}]`;
  });
  const sharedChain = `[0:v]${isJpeg ? '' : `${DROP_REPEATS},`}split=${branches.length}${links}`;
  return [
    ...['-f', 'image2pipe', '-c:v', isJpeg ? 'mjpeg' : 'png', '-framerate', fraction, '-probesize', '32'],
    // It would read 4 kB at a time.
    ...(picture.format === 'pam' ? ['-frame_size', String(2 ** 18)] : []),
    // New filters for each change of size or pixel format would forget the picture to repeat.
    ...['-reinit_filter', '0', '-i', source],
    ...['-filter_complex', [sharedChain, ...chains].join(';')],
    ...branches.flatMap(({ options, url }, index) => [
      ...['-map', `[out${index}]`],
      ...toArguments(options.filter(([name]) => name !== '-vf')),
      url,
    ]),
  ];
}
