// AssemblyScript, which the build compiles to WebAssembly.
export { toRgba, toYuv } from './colours';
export { pack, unpack } from './runs';
export { scale } from './scale';
