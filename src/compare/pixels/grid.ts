import { union, type Box, type Size } from '../../system/boxes.js';

/** Collects small boxes by the square cell that they lie in, and groups the cells that touch. */
export class Grid {
  private readonly cells = new Map<number, Box>();
  /** One more cell than a row needs, so that the end of a row is never a neighbour of the start of the next. */
  private readonly stride: number;

  constructor(
    { width }: Size,
    private readonly side: number,
  ) {
    this.stride = Math.ceil(width / side) + 1;
  }

  has(x: number, y: number): boolean {
    return this.cells.has(this.keyOf(x, y));
  }

  add(box: Box): void {
    const key = this.keyOf(box.x, box.y);
    const known = this.cells.get(key);
    this.cells.set(key, known ? union(known, box) : box);
  }

  /** The bounding box of each group of touching cells. */
  groups(): Box[] {
    const left = new Map(this.cells);
    const groups: Box[] = [];
    for (const [start, first] of left) {
      let group = first;
      const keys = [start];
      left.delete(start);
      for (const key of keys) {
        for (let step = 0; step < 9; step++) {
          const neighbour = key + (Math.floor(step / 3) - 1) * this.stride + (step % 3) - 1;
          const box = left.get(neighbour);
          if (!box) continue;
          group = union(group, box);
          left.delete(neighbour);
          keys.push(neighbour);
        }
      }
      groups.push(group);
    }
    return groups;
  }

  private keyOf(x: number, y: number): number {
    return Math.floor(y / this.side) * this.stride + Math.floor(x / this.side);
  }
}
