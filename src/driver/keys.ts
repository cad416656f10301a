export interface NamedKey {
  /** The private-use character that stands for the key in WebDriver. */
  webDriver: string;
  keyCode: number;
  code: string;
}

const key = (webDriver: number, keyCode: number, code: string): NamedKey => ({
  webDriver: String.fromCharCode(0xe000 + webDriver),
  keyCode,
  code,
});

/** The keys that are not characters, by their names in UI Events. */
export const NAMED_KEYS = new Map<string, NamedKey>([
  ['Backspace', key(0x03, 8, 'Backspace')],
  ['Tab', key(0x04, 9, 'Tab')],
  ['Enter', key(0x06, 13, 'Enter')],
  ['Shift', key(0x08, 16, 'ShiftLeft')],
  ['Control', key(0x09, 17, 'ControlLeft')],
  ['Alt', key(0x0a, 18, 'AltLeft')],
  ['Escape', key(0x0c, 27, 'Escape')],
  ['PageUp', key(0x0e, 33, 'PageUp')],
  ['PageDown', key(0x0f, 34, 'PageDown')],
  ['End', key(0x10, 35, 'End')],
  ['Home', key(0x11, 36, 'Home')],
  ['ArrowLeft', key(0x12, 37, 'ArrowLeft')],
  ['ArrowUp', key(0x13, 38, 'ArrowUp')],
  ['ArrowRight', key(0x14, 39, 'ArrowRight')],
  ['ArrowDown', key(0x15, 40, 'ArrowDown')],
  ['Insert', key(0x16, 45, 'Insert')],
  ['Delete', key(0x17, 46, 'Delete')],
  ['Meta', key(0x3d, 91, 'MetaLeft')],
  ...Array.from(
    { length: 12 },
    (_, index) => [`F${index + 1}`, key(0x31 + index, 112 + index, `F${index + 1}`)] as const,
  ),
]);
