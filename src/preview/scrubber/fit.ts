/** Scales a frame down until it fits in its parent. */
export function fit(frame: HTMLIFrameElement): void {
  const { clientWidth = 0, clientHeight = 0 } = frame.parentElement ?? {};
  const scale = Math.min(1, clientWidth / Number(frame.width), clientHeight / Number(frame.height));
  frame.style.scale = String(scale);
}
