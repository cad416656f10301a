import type { Input } from 'webdriver-bidi-protocol';
import { NAMED_KEYS } from './keys.js';
import type { InputAction } from './types.js';

/** Converts an action to WebDriver's input format, which BiDi uses too. */
export function sourceFor(action: InputAction): Input.SourceActions {
  if ('key' in action) {
    return {
      type: 'key',
      id: 'keyboard',
      actions: [{ type: action.type, value: NAMED_KEYS.get(action.key)?.webDriver ?? action.key }],
    };
  }
  const at = { type: 'pointerMove', ...('at' in action ? action.at : action.to) } as const;
  const { x, y } = { x: Math.round(at.x), y: Math.round(at.y) };
  if (action.type === 'wheel')
    return {
      type: 'wheel',
      id: 'wheel',
      actions: [{ type: 'scroll', x, y, deltaX: 0, deltaY: action.deltaY }],
    };
  const button = ['left', 'middle', 'right'].indexOf(('button' in action && action.button) || 'left');
  const [down, up] = [
    { type: 'pointerDown', button },
    { type: 'pointerUp', button },
  ] as const;
  const steps: Record<typeof action.type, Input.PointerSourceAction[]> = {
    move: [at],
    down: [down],
    up: [up],
    doubleClick: [down, up, down, up],
    tripleClick: [down, up, down, up, down, up],
    touchStart: [at, down],
    touchMove: [at],
    touchEnd: [up],
  };
  const pointerType = (action.type.startsWith('touch') ? 'touch' : 'mouse') as Input.PointerType;
  return { type: 'pointer', id: pointerType, parameters: { pointerType }, actions: steps[action.type] };
}
