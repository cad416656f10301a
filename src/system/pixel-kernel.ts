import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from './bundles.js';

/** The functions of `kernel/pixels.ts`, which take places in `memory`. */
export interface PixelKernel {
  memory: ArrayBuffer;
  scale(...args: number[]): void;
  toRgba(start: number, end: number): void;
  toYuv(rgba: number, width: number, rows: number, luma: number, chroma: number): void;
  pack(start: number, end: number, rowBytes: number, packed: number): number;
  unpack(packed: number, end: number, rowBytes: number, at: number): void;
}

/** Node has this global, but its types come only with those of a browser. */
declare const WebAssembly: {
  Module: new (bytes: Buffer) => object;
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Omit<PixelKernel, 'memory'> };
};

const PAGE_BYTES = 2 ** 16;

let compiled: object | undefined;

/** A kernel with a memory of its own. */
export function pixelKernel(bytes: number): PixelKernel {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  compiled ??= new WebAssembly.Module(readFileSync(join(PACKAGE_ROOT, 'dist/bundles/pixels.wasm')));
  return { ...new WebAssembly.Instance(compiled, { env: { memory } }).exports, memory: memory.buffer };
}
