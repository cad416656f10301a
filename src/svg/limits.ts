/** Applies to the file both before and after gunzip. */
export const MOST_SVG_BYTES = 100_000_000;
/** The text that DOCTYPE entities and attribute defaults may add, in characters. */
export const MOST_ENTITY_CHARACTERS = 20_000_000;
export const MOST_ENTITY_DEPTH = 32;
export const MOST_ELEMENT_DEPTH = 1000;
export const MOST_ELEMENTS = 1_000_000;
