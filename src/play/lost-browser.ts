import { TimeoutError } from '../clocked-page/index.js';
import { BrowserLostError } from '../driver/index.js';
import type { Request } from './request.js';

/** How often one piece of work may lose its browser. */
export const MOST_LOSSES = 3;
/** A Grid takes a moment to notice that a node has gone. */
export const PAUSE_AFTER_LOSS_MS = 1000;

/** Whether the browser has gone, so that another may do better. A Grid's node that loses its network just falls silent. */
export function isLoss(error: unknown, request: Request): boolean {
  if (error instanceof BrowserLostError) return true;
  if (error instanceof TimeoutError) return request.settings.grid !== undefined;
  return error instanceof Error && isLoss(error.cause, request);
}
