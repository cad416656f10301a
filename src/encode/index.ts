export { describeFormats } from './describe.js';
export { startEncoder, type Encoder } from './encoder.js';
export { findFfmpeg } from './ffmpeg/find.js';
export { planEncoding } from './plan/plan.js';
export type { EncodingPlan, EncodingRequest, FrameFormat, Size, SoundClip, WrittenOutput } from './types.js';
export { checkDestination } from './files/destination.js';
export { copyAsKeyFrames } from './key-frame-copy.js';
