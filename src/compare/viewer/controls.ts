import type { ViewerData } from './data.js';
import { byId, type Viewer } from './viewer.js';

export function connectControls(viewer: Viewer, { firstDifference, worstFrame }: ViewerData): void {
  const actions = {
    whole: () => viewer.showRegion(undefined),
    first: () => (viewer.showRegion(undefined), viewer.seek(firstDifference ?? viewer.index)),
    worst: () => viewer.showLargestIn(worstFrame ?? viewer.index),
    previous: (by = 1) => viewer.seek(viewer.index - by),
    next: (by = 1) => viewer.seek(viewer.index + by),
    play: () => viewer.togglePlaying(),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).onclick = () => action();
  for (const id of ['outlines', 'actual', 'wipe']) byId(id).oninput = () => viewer.redraw();
  byId('scrubber').oninput = () => viewer.seek(Number(byId('scrubber').value));
  for (const button of document.querySelectorAll<HTMLElement>('button[data-view]'))
    button.onclick = () => viewer.setView(button.dataset.view!);
  for (const button of document.querySelectorAll<HTMLElement>('[data-pair]'))
    button.onclick = () => (viewer.setPair(button.dataset.pair!), viewer.seek(viewer.index));
  for (const row of document.querySelectorAll<HTMLElement>('[data-from]')) {
    row.onclick = () => {
      viewer.setPair(row.dataset.sides!);
      viewer.seek(Number(row.dataset.from));
      const [x = 0, y = 0, width = 0, height = 0] = row.dataset.region!.split(',').map(Number);
      viewer.showRegion({ x, y, width, height });
    };
  }
  addEventListener('resize', () => viewer.redraw());

  const keys: Record<string, (by: number) => void> = {
    arrowleft: actions.previous,
    arrowright: actions.next,
    home: () => viewer.seek(0),
    end: () => viewer.seek(viewer.last),
    f: actions.first,
    w: actions.worst,
    ' ': actions.play,
    0: actions.whole,
    escape: actions.whole,
    1: () => viewer.setView('side'),
    2: () => viewer.setView('wipe'),
    3: () => viewer.setView('difference'),
  };
  // Take the focus away from a clicked control, so that the arrow keys keep stepping through frames.
  addEventListener('pointerup', () =>
    setTimeout(() => (document.activeElement as HTMLElement | null)?.blur()),
  );
  addEventListener('keydown', (event) => {
    const key = event.key.toLowerCase();
    if (!keys[key] || event.ctrlKey || event.metaKey || event.altKey || belongsToControl(key)) return;
    event.preventDefault();
    keys[key](event.shiftKey ? 10 : 1);
  });
}

function belongsToControl(key: string): boolean {
  const control = key === ' ' ? 'button, [type=checkbox]' : key.length > 1 ? '#wipe' : undefined;
  return control !== undefined && document.activeElement?.matches(control) === true;
}
