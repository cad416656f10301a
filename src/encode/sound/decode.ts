import { fileUrl } from '../ffmpeg/arguments.js';
import { DISK_FULL, ffmpegFailure, reasonsIn, tryFfmpeg } from '../ffmpeg/process.js';
import type { Capture, SoundClip } from '../types.js';

export const SAMPLE_RATE = 48_000;
/** Two channels of 32-bit floats. */
export const BYTES_PER_SAMPLE = 8;
export const RAW_SOUND = ['-f', 'f32le', '-ar', String(SAMPLE_RATE), '-ac', '2'];
export const NO_SOUND = /matches no streams/;

/** The formats that browsers play. Playlists are excluded, because a page's playlist could name any local file. */
const PAGE_FORMATS = 'mov,matroska,ogg,mp3,wav,flac,aac,aiff,caf,mpegts';
/** Sound that starts late in its file, or has gaps, is filled up with silence. */
export const RESAMPLE = `aresample=${SAMPLE_RATE}:async=1:first_pts=0`;
/** Browsers play mono at full volume on both channels, whereas ffmpeg would lower it by 3 dB. */
const TO_STEREO = 'aformat=sample_fmts=fltp:channel_layouts=mono|stereo,pan=stereo|FL=FL+FC|FR=FR+FC';
/** Decoding starts this much early, because most codecs need the packets before the first wanted sample. */
const LEAD_IN_SECONDS = 0.5;
/** Decoding through a longer gap between two clips is slower than starting another ffmpeg. */
const LONGEST_SKIP_SECONDS = 30;

const SOURCE_NAMES = {
  page: 'A sound that the page played',
  music: 'The --audio file',
  speech: 'The sound of a "say" step',
};

/** A time range of a file, which is decoded once for all the clips within it. */
export interface Span extends Pick<SoundClip, 'source' | 'file' | 'rate' | 'preservesPitch'> {
  from: number;
  to: number;
  clips: SoundClip[];
}

export function spansOf(clips: SoundClip[]): Span[] {
  const spans: Span[] = [];
  const latest = new Map<string, Span>();
  for (const clip of clips.toSorted((one, other) => one.from - other.from)) {
    const { source, file, rate, preservesPitch, from } = clip;
    const key = JSON.stringify([source, file, rate, rate === 1 || preservesPitch]);
    let span = latest.get(key);
    if (!span || from > span.to + LONGEST_SKIP_SECONDS) {
      span = {
        source,
        file,
        rate,
        preservesPitch,
        from: Math.max(0, from - LEAD_IN_SECONDS),
        to: from,
        clips: [],
      };
      latest.set(key, span);
      spans.push(span);
    }
    span.to = Math.max(span.to, from + clip.duration * rate);
    span.clips.push(clip);
  }
  return spans;
}

/** Writes the span to `target` as raw samples at the output's speed. False if the file has no readable sound. */
export async function decodeSpan({ job, plan }: Capture, span: Span, target: string): Promise<boolean> {
  const isFromPage = span.source === 'page';
  const filters = [RESAMPLE, TO_STEREO, ...speedFilters(span)];
  const result = await tryFfmpeg(job, plan.ffmpeg, [
    ...(isFromPage ? ['-format_whitelist', PAGE_FORMATS] : []),
    ...(span.from > 0 ? ['-ss', span.from.toFixed(6)] : []),
    ...['-i', fileUrl(span.file), '-map', '0:a:0', '-af', filters.join(',')],
    ...['-t', ((span.to - span.from) / span.rate).toFixed(6), ...RAW_SOUND, fileUrl(target)],
  ]);
  const { succeeded, how, log } = result;
  if (DISK_FULL.test(log) || (!succeeded && (!isFromPage || how.includes('killed'))))
    throw ffmpegFailure(log, result);
  const source = SOURCE_NAMES[span.source];
  const reasons = reasonsIn(log.replaceAll(fileUrl(span.file), 'input'));
  if (succeeded && reasons) job.warn('missing-sound', `${source} is damaged, and may have gaps: ${reasons}.`);
  if (!succeeded && !NO_SOUND.test(log))
    job.warn('missing-sound', `${source} is left out, because ffmpeg cannot read it: ${reasons}.`);
  return succeeded;
}

function speedFilters({ rate, preservesPitch }: Span): string[] {
  if (rate === 1) return [];
  if (!preservesPitch) return [`asetrate=${Math.round(SAMPLE_RATE * rate)}`, `aresample=${SAMPLE_RATE}`];
  // atempo is exact only from half to double speed.
  const steps = Math.ceil(Math.abs(Math.log2(rate)));
  return Array<string>(steps).fill(`atempo=${rate ** (1 / steps)}`);
}
