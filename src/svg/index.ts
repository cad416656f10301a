export { isSvg } from './detect.js';
export { fitSvg, type SvgLayout } from './fit.js';
export * from './limits.js';
export { readSvg, type SvgDocument } from './read.js';
export { endOfRootStartTag } from './syntax.js';
