import {
  compareEachInput,
  compareInputs,
  type CompareEachOptions,
  type CompareOptions,
} from './compare/compare.js';
import type { CompareEachResult } from './compare/many/many.js';
import type { CompareResult } from './compare/types.js';
import { callerOf } from './play/caller.js';
import { buildProject } from './project/build.js';
import { listenersOf, type BuildOptions, type BuildResult } from './project/types.js';
import { framesOf, type Frame } from './record/frames.js';
import { openPage, type OpenOptions, type OpenPage } from './record/open.js';
import { recordRequest } from './record/record.js';
import type { RecordResult } from './record/recording.js';
import { readRequest, type FramesOptions, type RecordOptions } from './scene/request.js';

export type {
  BuildOptions,
  BuildResult,
  CompareEachOptions,
  CompareEachResult,
  CompareOptions,
  CompareResult,
  Frame,
  FramesOptions,
  OpenOptions,
  OpenPage,
  RecordOptions,
  RecordResult,
};
export type { Progress } from './play/caller.js';
export type { Step } from './play/steps/index.js';
export type { TimelineEntry } from './play/transcript.js';
export { InterruptedError, PagereelError, RecordingError, UsageError } from './system/errors.js';

/** Records a page or an SVG to one or more files, which appear only once they are complete. */
export async function record(options: RecordOptions): Promise<RecordResult> {
  return recordRequest(await readRequest(options), callerOf(options));
}

/** Opens a page to record it step by step. Nothing is written until `finish()`. */
export async function open(options: OpenOptions): Promise<OpenPage> {
  return openPage(options, callerOf(options ?? {}));
}

/** Yields the frames of a page or an SVG as they are asked for. Leaving the loop stops the browser. Only `say` needs ffmpeg. */
export async function* frames(options: FramesOptions): AsyncGenerator<Frame, void, undefined> {
  yield* framesOf(await readRequest(options), callerOf(options));
}

/** Makes the clips of a `pagereel.yaml` that are out of date. A clip that fails is a result, not an error. */
export async function build(options: BuildOptions = {}): Promise<BuildResult> {
  return buildProject(options, listenersOf(options));
}

/** Compares one input in two browsers, two inputs, or an input and its baseline. A difference is a result, not an error. */
export async function compare(options: CompareOptions): Promise<CompareResult> {
  return compareInputs(options, callerOf(options ?? {}));
}

/** Compares many inputs, a project's scenes or a Storybook's stories, each by itself. One that fails is a result too. */
export async function compareEach(options: CompareEachOptions = {}): Promise<CompareEachResult> {
  return compareEachInput(options, callerOf(options));
}
