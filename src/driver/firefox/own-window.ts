import { bundle } from '../../system/bundles.js';
import { evaluateIn, firstContext } from '../bidi/evaluate.js';
import type { BidiSocket } from '../bidi/socket.js';
import type { WindowApi } from './privileged/messages.js';

/** Calls the script of the folder `privileged`, which runs in Firefox's own window. */
export type OwnWindow = <Method extends keyof WindowApi>(
  method: Method,
  ...args: Parameters<WindowApi[Method]>
) => Promise<string>;

/** Throws if Firefox is too old for system access, or was started without it. */
export async function enterOwnWindow(socket: BidiSocket): Promise<OwnWindow> {
  const context = await firstContext(socket, { 'moz:scope': 'chrome' });
  await evaluateIn(socket, context, bundle('firefox-snapshot'));
  return (method, ...args) => evaluateIn(socket, context, `pagereel.${method}(...${JSON.stringify(args)})`);
}
