/** What the preview's scrubber is told. Times are in seconds. */
export interface PreviewState {
  /** Rises when a file has been saved. */
  version: number;
  problem: string | undefined;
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
