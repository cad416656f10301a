import { decimal, text, type OptionGroup, type Parsed } from './value.js';

/** How the frames are encoded. */
export interface EncodingOptions {
  /** Quality; lower is better and larger. */
  crf?: number;
  /** The encoder's trade of speed for size, such as `veryfast` or `slow`. */
  preset?: string;
}

export const ENCODING = {
  crf: { value: decimal(0, 63), argument: 'number', help: 'quality; lower is better and larger' },
  preset: { value: text, argument: 'name', help: 'encoder speed against size, such as veryfast or slow' },
} satisfies OptionGroup & Record<keyof EncodingOptions, unknown>;

export type EncodingSettings = Parsed<typeof ENCODING>;
