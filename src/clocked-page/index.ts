export { Replay, resolveInput, type Input } from '../proxy/index.js';
export { ClockedPage, type Question } from './clocked-page.js';
export { checkPage, PageOpener } from './opener.js';
export { TimeoutError } from './time-limit.js';
