import { patchMethod } from '../patch.js';

/** Answers dialogs at once, because a real one would block the page. */
export function answerDialogs(): void {
  patchMethod(window, 'alert', () => undefined);
  patchMethod(window, 'print', () => undefined);
  patchMethod(window, 'confirm', () => true);
  patchMethod(window, 'prompt', (_window, _original, _message, answer) => answer ?? '');
}
