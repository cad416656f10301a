import type { Cues } from '../play/cues/overlay.js';

const [IDLE_SECONDS, FADE_OUT_SECONDS, FADE_IN_SECONDS] = [1.2, 0.35, 0.12];

/** Hides the cursor until it first moves, and whenever it has rested for a while. */
export class CursorFade {
  private opacity = 0;
  private usedAt = -Infinity;
  private last: Cues | undefined;

  /** Call it for one frame after another. */
  opacityIn(cues: Cues): number {
    const { pointer, seconds, goal, isPressed, ripples, hasPointed } = cues;
    const { last } = this;
    const hasMoved = last
      ? last.pointer.x !== pointer.x || last.pointer.y !== pointer.y
      : hasPointed && !goal;
    if (hasMoved || goal || isPressed || ripples.length > 0) this.usedAt = seconds;
    const passed = seconds - (last?.seconds ?? seconds);
    // A pointer that jumps has no glide in which to fade in.
    const rising = hasMoved && !goal ? 1 : this.opacity + passed / FADE_IN_SECONDS;
    const falling = 1 - (seconds - this.usedAt - IDLE_SECONDS) / FADE_OUT_SECONDS;
    this.last = cues;
    return (this.opacity = Math.max(0, Math.min(1, rising, falling)));
  }
}
