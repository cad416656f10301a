import { patchMethod } from '../patch.js';
import type { Tree } from '../document/tree.js';
import type { Point } from '../protocol.js';

interface Drag {
  source: EventTarget;
  /** A copy, because the native `DataTransfer` cannot be read outside its events. */
  data: DataTransfer;
  /** The latest `dragover`, until the pointer leaves its target or drops on it. */
  over?: { target: EventTarget; event: DragEvent };
}

/** Firefox's WebDriver starts and moves a drag but never drops it. The returned function sends the missing events. */
export function dropCompleter(tree: Tree): () => void {
  let drag: Drag | undefined;
  const on = (type: string, listener: (event: DragEvent, target: EventTarget) => unknown): void =>
    tree.listenOnWindow(
      type,
      (event) => event.isTrusted && listener(event as DragEvent, event.composedPath()[0]!),
    );

  on('dragstart', ({ dataTransfer }, source) => {
    const data = new DataTransfer();
    for (const type of dataTransfer?.types ?? []) data.setData(type, dataTransfer!.getData(type));
    drag = { source, data };
  });
  patchMethod(DataTransfer.prototype, 'setData', (owner, original, type, value) => {
    original(type, value);
    if (drag && owner !== drag.data) drag.data.setData(type, value);
  });
  on('dragover', (event, target) => drag && (drag.over = { target, event }));
  for (const type of ['dragleave', 'drop'])
    on(type, (_event, target) => drag?.over?.target === target && delete drag.over);
  on('dragend', (event) => (drag?.over ? event.stopImmediatePropagation() : (drag = undefined)));

  return () => {
    if (!drag?.over) return;
    const { source, data: dataTransfer, over } = drag;
    drag = undefined;
    const { clientX, clientY, defaultPrevented: isAccepted } = over.event;
    const init = { bubbles: true, cancelable: true, composed: true, clientX, clientY, dataTransfer };
    over.target.dispatchEvent(new DragEvent(isAccepted ? 'drop' : 'dragleave', init));
    source.dispatchEvent(new DragEvent('dragend', init));
  };
}

/**
 * Firefox's WebDriver puts each drag event at the centre of its target. This moves it to the pointer, whose place is
 * given to the returned function. Call it before anything else listens.
 */
export function dragEventMover(tree: Tree): (pointer: Point) => void {
  let pointer: Point | undefined;
  for (const type of ['drag', 'dragenter', 'dragover', 'dragleave', 'drop', 'dragend'])
    tree.listenOnWindow(type, (event) => {
      if (!pointer || !event.isTrusted) return;
      const { clientX, clientY } = event as DragEvent;
      const shifts = { X: Math.round(pointer.x) - clientX, Y: Math.round(pointer.y) - clientY };
      for (const [axis, shift] of Object.entries(shifts))
        for (const name of [
          ...['client', 'page', 'offset', 'screen', 'layer'].map((kind) => kind + axis),
          axis.toLowerCase(),
        ])
          Object.defineProperty(event, name, { value: (Reflect.get(event, name) as number) + shift });
    });
  return (point) => void (pointer = point);
}
