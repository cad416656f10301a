export interface Frames {
  delays: number[];
  /** How many times the animation plays. 0 means for ever. */
  plays: number;
  png(index: number): Promise<Buffer>;
}
