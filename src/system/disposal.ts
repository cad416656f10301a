/** The undo list of one job. */
export class DisposalStack {
  private readonly undos: Array<() => unknown> = [];
  private disposal: Promise<void> | undefined;

  /** Registers the undo of a resource. One that arrives after the job has ended is undone at once. */
  defer(undo: () => unknown): void {
    this.undos.push(undo);
    if (this.disposal) void this.dispose();
  }

  /** Undoes everything, newest first. Never rejects, so that it cannot hide the job's own error. */
  dispose(): Promise<void> {
    this.disposal = (this.disposal ?? Promise.resolve()).then(async () => {
      for (let undo = this.undos.pop(); undo; undo = this.undos.pop()) {
        try {
          await undo();
        } catch {
          // One failing undo skips no other.
        }
      }
    });
    return this.disposal;
  }
}
