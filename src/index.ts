import { compareInputs, type CompareOptions as PlainCompareOptions } from './compare/compare.js';
import type { CompareResult } from './compare/types.js';
import { framesOf, type Frame } from './record/frames.js';
import { recordRequest, type RecordResult } from './record/record.js';
import type * as plain from './record/request.js';
import { openPage, type OpenPage } from './scene/open.js';
import { readSceneRequest } from './scene/request.js';
import type { OpenOptions, SceneOptions } from './scene/types.js';

export type { CompareResult, Frame, OpenOptions, OpenPage, RecordResult };
export type { Progress } from './record/request.js';
export type { Step } from './scene/types.js';
export { InterruptedError, PagereelError, RecordingError, UsageError } from './system/errors.js';

export type RecordOptions = plain.RecordOptions & SceneOptions;
export type FramesOptions = plain.FramesOptions & SceneOptions;
export type CompareOptions = PlainCompareOptions & SceneOptions;

/** Records a page or an SVG to one or more files, which appear only once they are complete. */
export async function record(options: RecordOptions): Promise<RecordResult> {
  return recordRequest(await readSceneRequest(options), options);
}

/** Opens a page to record it step by step. Nothing is written until `finish()`. */
export async function open(options: OpenOptions): Promise<OpenPage> {
  return openPage(options);
}

/** Yields the frames of a page or an SVG as they are asked for. Leaving the loop stops the browser. It needs no ffmpeg. */
export async function* frames(options: FramesOptions): AsyncGenerator<Frame, void, undefined> {
  yield* framesOf(await readSceneRequest(options), options);
}

/** Compares one input in two browsers, two inputs, or an input and its baseline. A difference is a result, not an error. */
export async function compare(options: CompareOptions): Promise<CompareResult> {
  return compareInputs(options, readSceneRequest);
}
