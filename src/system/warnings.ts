/** Users pass these to `--allow`, so a code keeps its name in every release. docs/warnings.md explains each. */
export const WARNING_CODES = [
  // The page and its requests
  'page-error',
  'request-failed',
  'response-cut-off',
  'slow-load',
  'endless-loads',
  'slow-work',
  'out-of-order',
  'busy-wait',
  'pop-up-blocked',
  'storage-state-skipped',
  'har-incomplete',
  // What does not follow the page's clock
  'real-time-stream',
  'real-time-media',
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
  'missing-browser-ui',
  'unsupported-feature',
  'uncertain-frame',
  'cut-off',
  // Options, steps and input files
  'no-match',
  'option-ignored',
  'step-incomplete',
  'guessed-length',
  'guessed-size',
  'guessed-encoding',
  // Outputs and the run
  'limited-playback',
  'quality-lowered',
  'stale-files',
  'other-browser',
  'single-worker',
  'verify-failed',
  // Comparisons
  'different-fonts',
  'different-environment',
  'blind-comparison',
  'more-warnings',
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];

/** Something that may make the result differ from what the user expects. */
export interface Warning {
  code: WarningCode;
  /** The cause and the fix, in words that may change between releases. */
  message: string;
}

export type Warn = (code: WarningCode, message: string) => void;
