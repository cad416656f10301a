export { frames, type Frame } from './record/frames.js';
export { record, type RecordResult } from './record/record.js';
export type { FramesOptions, Progress, RecordOptions } from './record/request.js';
export { InterruptedError, PagereelError, RecordingError, UsageError } from './system/errors.js';
