import { patchMethod } from '../patch.js';

/** A real dialog would block the page. */
export function answerDialogs(): void {
  patchMethod(window, 'alert', () => undefined);
  patchMethod(window, 'print', () => undefined);
  patchMethod(window, 'confirm', () => true);
  patchMethod(window, 'prompt', (_window, _original, _message, answer) => answer ?? '');
}
