export { HarPages, HarWriter, Replay, resolveInput, type AnswerNotes, type Input } from '../proxy/index.js';
export { ClockedPage, type Question } from './clocked-page.js';
export type { Answer } from './mock-calls.js';
export { checkPage, PageOpener, type PageOptions } from './opener.js';
export { readStorageState } from './storage-state.js';
export { TimeoutError } from './time-limit.js';
