/** The clean-up functions of one job. */
export class DisposalStack {
  private readonly undos: Array<() => unknown> = [];
  private disposal: Promise<void> | undefined;

  /** Registers a resource's clean-up. If the stack is already disposed, the clean-up runs at once. */
  defer(undo: () => unknown): void {
    this.undos.push(undo);
    if (this.disposal) void this.dispose();
  }

  /** Runs all clean-ups, newest first. Never rejects, so that it cannot hide the job's own error. */
  dispose(): Promise<void> {
    this.disposal = (this.disposal ?? Promise.resolve()).then(async () => {
      for (let undo = this.undos.pop(); undo; undo = this.undos.pop()) {
        try {
          await undo();
        } catch {
          // A failed clean-up must not stop the others.
        }
      }
    });
    return this.disposal;
  }
}
