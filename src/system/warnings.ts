/** Users pass these to `--allow`, so a code keeps its name in every release. docs/warnings.md explains each. */
export const WARNING_CODES = [
  // The page and its requests
  'page-error',
  'request-failed',
  'third-party-failed',
  'response-cut-off',
  'pop-up-blocked',
  'storage-state-skipped',
  'har-incomplete',
  'sent-differently',
  'replay-ran-out',
  'fell-behind',
  // Waits that ran out
  'slow-load',
  'long-poll',
  'slow-work',
  'out-of-order',
  'endless-loads',
  'endless-messages',
  'endless-layout',
  'busy-wait',
  // What does not follow the page's clock
  'real-time-socket',
  'real-time-stream',
  'real-time-media',
  'streamed-video',
  'real-time-image',
  'real-time-animation',
  'real-time-frame',
  'real-time-worker',
  'real-time-api',
  // What may be missing from the picture or the sound
  'missing-font',
  'missing-graphics',
  'missing-effect',
  'missing-media',
  'missing-sound',
  'limited-web-audio',
  'missing-browser-ui',
  'viewport-ignored',
  'uncertain-frame',
  'uncertain-redaction',
  'cut-off',
  'blank-picture',
  // Options, steps and input files
  'no-match',
  'until-not-reached',
  'option-ignored',
  'step-incomplete',
  'ambiguous-target',
  'guessed-unit',
  'not-imported',
  'guessed-length',
  'guessed-size',
  'guessed-encoding',
  // Outputs and the run
  'limited-playback',
  'quality-lowered',
  'empty-subtitles',
  'stale-files',
  'other-browser',
  'single-worker',
  'verify-failed',
  'not-in-preview',
  'shared-address',
  'more-warnings',
  // Comparisons
  'different-fonts',
  'different-environment',
  'blind-comparison',
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];

/** Something that may make the result differ from what the user expects. */
export interface Warning {
  code: WarningCode;
  /** The cause and the fix, in words that may change between releases. */
  message: string;
}

export type Warn = (code: WarningCode, message: string) => void;
