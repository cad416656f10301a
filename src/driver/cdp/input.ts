import type { Protocol } from 'devtools-protocol';
import { NAMED_KEYS } from '../keys.js';
import type { InputAction } from '../types.js';
import type { Session } from './session.js';

type Command =
  | ['Input.insertText', Protocol.Input.InsertTextRequest]
  | ['Input.dispatchKeyEvent', Protocol.Input.DispatchKeyEventRequest]
  | ['Input.dispatchMouseEvent', Protocol.Input.DispatchMouseEventRequest]
  | ['Input.dispatchTouchEvent', Protocol.Input.DispatchTouchEventRequest]
  | ['Input.dispatchDragEvent', Protocol.Input.DispatchDragEventRequest];

const MODIFIER_BITS: Record<string, number> = { Alt: 1, Control: 2, Meta: 4, Shift: 8 };
const BUTTON_BITS = { left: 1, right: 2, middle: 4 };
/** On macOS the system turns Meta with these keys into editing commands, so Chrome must be told. `Z` is Shift with z. */
const MAC_COMMANDS = new Map(
  Object.entries({
    a: 'selectAll',
    c: 'copy',
    v: 'paste',
    x: 'cut',
    z: 'undo',
    Z: 'redo',
    ArrowDown: 'moveToEndOfDocument',
  }),
);
const SHORTCUT_BITS = 1 | 2 | 4;

/** The punctuation keys of a US keyboard: both characters, the key code and the code. */
const PUNCTUATION: Array<[string, number, string]> = [
  ['  ', 32, 'Space'],
  [';:', 186, 'Semicolon'],
  ['=+', 187, 'Equal'],
  [',<', 188, 'Comma'],
  ['-_', 189, 'Minus'],
  ['.>', 190, 'Period'],
  ['/?', 191, 'Slash'],
  ['`~', 192, 'Backquote'],
  ['[{', 219, 'BracketLeft'],
  ['\\|', 220, 'Backslash'],
  [']}', 221, 'BracketRight'],
  ['\'"', 222, 'Quote'],
  ...[...')!@#$%^&*('].map((shifted, digit): [string, number, string] => [
    `${digit}${shifted}`,
    48 + digit,
    `Digit${digit}`,
  ]),
];

/** Turns input actions into CDP commands. CDP does not remember which keys and buttons are held down, so this class does. */
export class ChromeInput {
  private modifiers = 0;
  private buttons = 0;
  /** What the page is dragging. Chrome would hand the drag to the system, which ignores a simulated mouse. */
  private dragged: { data: Protocol.Input.DragData; hasEntered: boolean } | undefined;

  constructor(session: Session) {
    session.on('Input.dragIntercepted', ({ data }) => (this.dragged = { data, hasEntered: false }));
  }

  commandsFor(action: InputAction): Command[] {
    if ('key' in action) {
      const hasNoKey = action.key.length > 1 && !NAMED_KEYS.has(action.key);
      if (hasNoKey) return action.type === 'keyDown' ? [['Input.insertText', { text: action.key }]] : [];
      return [this.keyCommand(action.type, action.key)];
    }
    if (action.type === 'doubleClick' || action.type === 'tripleClick') {
      return (action.type === 'doubleClick' ? [1, 2] : [1, 2, 3]).flatMap((clicks) =>
        (['down', 'up'] as const).flatMap((type) => this.commandsFor({ type, at: action.at, clicks })),
      );
    }
    if (action.type === 'wheel') {
      const { at, deltaY } = action;
      return [
        [
          'Input.dispatchMouseEvent',
          { type: 'mouseWheel', ...at, deltaX: 0, deltaY, modifiers: this.modifiers },
        ],
      ];
    }
    if (action.type !== 'move' && !('clicks' in action))
      return [
        [
          'Input.dispatchTouchEvent',
          { type: action.type, touchPoints: action.type === 'touchEnd' ? [] : [action.at] },
        ],
      ];
    if (action.type !== 'move')
      this.buttons = action.type === 'down' ? BUTTON_BITS[action.button ?? 'left'] : 0;
    const { modifiers, buttons, dragged } = this;
    const point = action.type === 'move' ? action.to : action.at;
    if (dragged) {
      const types = (['dragEnter', 'dragOver', 'drop'] as const).slice(
        dragged.hasEntered ? 1 : 0,
        buttons ? 2 : 3,
      );
      this.dragged = buttons ? { ...dragged, hasEntered: true } : undefined;
      return types.map((type) => [
        'Input.dispatchDragEvent',
        { type, ...point, data: dragged.data, modifiers },
      ]);
    }
    const params: Omit<Protocol.Input.DispatchMouseEventRequest, 'x' | 'y'> =
      action.type === 'move'
        ? { type: 'mouseMoved', button: buttons ? 'left' : 'none' }
        : {
            type: buttons ? 'mousePressed' : 'mouseReleased',
            button: action.button ?? 'left',
            clickCount: action.clicks,
          };
    return [['Input.dispatchMouseEvent', { ...params, ...point, modifiers, buttons }]];
  }

  private keyCommand(type: 'keyDown' | 'keyUp', key: string): Command {
    const bit = MODIFIER_BITS[key] ?? 0;
    this.modifiers = type === 'keyDown' ? this.modifiers | bit : this.modifiers & ~bit;
    const named = NAMED_KEYS.get(key);
    const { keyCode, code } = named ?? characterKey(key);
    const typed = key === 'Enter' ? '\r' : named ? undefined : key;
    const text = type === 'keyDown' && !(this.modifiers & SHORTCUT_BITS) ? typed : undefined;
    const isMacChord =
      process.platform === 'darwin' && type === 'keyDown' && this.modifiers & MODIFIER_BITS.Meta!;
    const command = isMacChord ? MAC_COMMANDS.get(key) : undefined;
    return [
      'Input.dispatchKeyEvent',
      {
        type: type === 'keyDown' && !text ? 'rawKeyDown' : type,
        key,
        code,
        text,
        windowsVirtualKeyCode: keyCode,
        modifiers: this.modifiers,
        ...(command && { commands: [command] }),
      },
    ];
  }
}

function characterKey(character: string): { keyCode: number; code: string } {
  const letter = character.toUpperCase();
  if (/^[a-z]$/i.test(character)) return { keyCode: letter.charCodeAt(0), code: `Key${letter}` };
  const [, keyCode = 0, code = ''] = PUNCTUATION.find(([characters]) => characters.includes(character)) ?? [];
  return { keyCode, code };
}
