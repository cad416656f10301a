import { wholeOf } from '../../system/boxes.js';
import { DocumentPacker } from '../document/stored.js';
import { FrameStoreReader } from '../ranges/frame-store-reader.js';
import type { FrameStore } from '../report/frame-store.js';
import type { Side, SideFrame } from '../side.js';
import type { BaselineWriter, FrameNotes } from './writer.js';

/** Keeps what it takes to make a new baseline of a live side from the report's pictures, should the old one fail. */
export class Renewal {
  private readonly notes: FrameNotes[] = [];
  private readonly packer: DocumentPacker;
  private hasDiffered = false;

  constructor(
    private readonly live: Side,
    private readonly stored: Side | undefined,
    redact: (text: string) => string,
  ) {
    this.packer = new DocumentPacker(redact);
  }

  /** Reading a document takes time, so the old baseline's stands in for it while the frames match. */
  async note({ changed, ignored }: SideFrame, differs: boolean): Promise<void> {
    this.hasDiffered ||= differs;
    const side = this.hasDiffered ? this.live : (this.stored ?? this.live);
    this.notes.push({ changed, ignored, document: this.packer.pack(await side.describe()) });
  }

  async writeFrames(store: FrameStore, writer: BaselineWriter): Promise<void> {
    const reader = new FrameStoreReader(store, wholeOf(store.size));
    for (const [index, notes] of this.notes.entries()) await writer.add(await reader.at(index), notes);
  }
}
