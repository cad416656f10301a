/** Null stands for Firefox's default. */
export type Preferences = Record<string, string | number | boolean | null>;

/** What a script in Firefox's own window offers as `pagereel`. */
export interface WindowApi {
  removeSuggestions(): void;
  removeWorkerListener(): void;
  setPreferences(preferences: Preferences): void;
  /** In CSS pixels. */
  resize(width: number, height: number): Promise<void>;
  /** In CSS pixels. */
  limitFullScreen(width: number, height: number): void;
  /** Closes every tab, leaves a blank one, and deletes what the pages have stored. */
  closePages(): Promise<void>;
  startCapture(settings: SnapshotSettings): Promise<void>;
  followFront(): void;
  /** Resolves to a `Snapshot` as JSON. */
  capture(force: boolean): Promise<string>;
}

export interface SnapshotSettings {
  fromCompositor: boolean;
  /** A rotated border takes some colour from its neighbour in the texture cache, which may be from an earlier page. */
  emptiesTextures: boolean;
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
