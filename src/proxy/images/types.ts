export interface Frames {
  delays: number[];
  /** 0 is for ever. */
  plays: number;
  png(index: number): Promise<Buffer>;
}
