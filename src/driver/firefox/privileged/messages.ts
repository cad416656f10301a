export interface SnapshotSettings {
  fromCompositor: boolean;
  /** In device pixels. */
  width: number;
  height: number;
  scale: number;
  background: string;
  /** Where the changed bytes are written. A Firefox on another machine answers with a PNG instead. */
  file: string | undefined;
}

/** The range of RGBA bytes that differs from the last snapshot. */
export interface Snapshot {
  offset: number;
  length: number;
  /** The whole picture, in base64. */
  png?: string;
}
