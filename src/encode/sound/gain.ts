import type { Music } from '../../options/sound.js';
import type { SoundClip } from '../types.js';

/** A curve of gains has this many points in a second, which are joined by straight lines. */
export const POINTS_PER_SECOND = 100;

/** Under speech, music is 12 dB lower. It has gone down when the line starts, and stays down through a short pause. */
const DUCKING = { gain: 0.25, downSeconds: 0.3, upSeconds: 0.7, shortPauseSeconds: 1.2 };
/** The ceiling is 1 dB below full scale, because lossy codecs overshoot. */
const LIMITING = { ceiling: 0.89, downSeconds: 0.05, upSeconds: 0.5 };

/** The fades and the ducking of music that is heard for `seconds`. */
export function musicGains({ fadeIn, fadeOut }: Music, seconds: number, speech: SoundClip[]): Float32Array {
  const gains = new Float32Array(Math.ceil(seconds * POINTS_PER_SECOND) + 1).fill(1);
  const lines = speech.toSorted((one, other) => one.at - other.at);
  for (const [index, { at, duration }] of lines.entries()) {
    const next = lines[index + 1]?.at ?? Infinity;
    const end = next - (at + duration) < DUCKING.shortPauseSeconds ? next : at + duration;
    gains.fill(DUCKING.gain, Math.floor(at * POINTS_PER_SECOND), Math.ceil(end * POINTS_PER_SECOND) + 1);
  }
  const share = (done: number, fade: number): number =>
    fade > 0 ? Math.max(0, Math.min(1, done / fade)) : 1;
  return smoothed(gains, DUCKING).map((gain, point) => {
    const time = point / POINTS_PER_SECOND;
    return gain * share(time, fadeIn) * share(seconds - time, fadeOut);
  });
}

/** Gains that keep sound below the ceiling. `peaks` has the loudest sample from each point to the next. */
export function limiterGains(peaks: Float32Array): Float32Array {
  const gains = Float32Array.from({ length: peaks.length + 1 }, (_, point) =>
    Math.min(1, LIMITING.ceiling / Math.max(peaks[point - 1] ?? 0, peaks[point] ?? 0)),
  );
  return smoothed(gains, LIMITING);
}

/** Lowers the points around each dip, so that the gain takes the given times to go all the way down and up. */
function smoothed(gains: Float32Array, times: { downSeconds: number; upSeconds: number }): Float32Array {
  const [down, up] = [1 / times.downSeconds / POINTS_PER_SECOND, 1 / times.upSeconds / POINTS_PER_SECOND];
  for (let point = 1; point < gains.length; point++)
    gains[point] = Math.min(gains[point]!, gains[point - 1]! + up);
  for (let point = gains.length - 2; point >= 0; point--)
    gains[point] = Math.min(gains[point]!, gains[point + 1]! + down);
  return gains;
}
