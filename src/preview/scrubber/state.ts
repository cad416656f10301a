/** What the preview's scrubber is told. */
export interface PreviewState extends PageState {
  /** Rises when a file has been saved. */
  version: number;
  notes: string[];
  /** If set, the scene's recorded frames are shown in place of the live page. */
  scene: SceneState | undefined;
}

export interface SceneState {
  /** For each frame that is ready, the `--start` that begins with it. */
  starts: number[];
  /** How many frames there are expected to be. */
  total: number;
  isDone: boolean;
  /** The steps that have begun. */
  steps: Array<{ label: string; frame: number }>;
}

/** Times are in seconds. */
export interface PageState {
  label: string;
  url: string;
  isSvg: boolean;
  width: number;
  height: number;
  background: string;
  colorScheme: string;
  fps: number;
  refresh: number;
  start: number;
  duration: number | undefined;
  hide: string[];
  animatedImages: string[];
}
