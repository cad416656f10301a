import { patchMembers } from '../census/members.js';
import { UNSHOWN_UI } from '../census/table.js';
import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { globalNamed, patchMethod } from '../patch.js';
import type { MockConfig, Point } from '../protocol.js';
import type { Blobs } from '../realms/blobs.js';
import { dragEventMover } from '../steps/drops.js';
import { mockClipboard } from './clipboard.js';
import { drawDraggedPicture } from './dragged-picture.js';
import { standInForFullScreen } from './full-screen.js';
import { OptionList } from './option-list.js';
import { leavePdfsOut } from './pdfs.js';
import { Pickers } from './pickers.js';
import { drawSelects } from './selects.js';
import { drawSuggestions } from './suggestions.js';
import { drawValidation } from './validation.js';

export interface BrowserUi {
  list: OptionList;
  pickers: Pickers;
  moveDragEvents?: (pointer: Point) => void;
}

/** Draws in the page what a browser shows outside it, or warns that it is missing. docs/visitor.md lists all of it. */
export function standInForBrowserUi(clock: Clock, tree: Tree, blobs: Blobs, config: MockConfig): BrowserUi {
  const moveDragEvents = clock.quirks.centresDragEvents ? dragEventMover(tree) : undefined;
  const list = new OptionList(tree);
  drawSelects(tree, list);
  const showSuggestions = drawSuggestions(clock, tree, list);
  // The preview is the user's own browser, which shows these itself.
  if (!config.isPreviewed) {
    drawValidation(clock, tree);
    drawDraggedPicture(tree);
    standInForFullScreen(clock, tree);
    mockClipboard(clock, tree, config);
    leavePdfsOut(clock, tree, blobs);
    refusePasskeys(clock);
  }
  for (const [path, what] of Object.entries(UNSHOWN_UI)) {
    const [owner, member] = path.split('.') as [string, string];
    patchMembers({ [owner]: member }, (_name, call, args) => {
      clock.warn(
        'missing-browser-ui',
        `The page opened the browser's ${what}, which cannot be shown in the video.`,
      );
      return call(...args);
    });
  }
  return { list, moveDragEvents, pickers: new Pickers(clock, tree, list, showSuggestions) };
}

/** The browser's dialog would wait for a person. A conditional request only offers passkeys in a field, and shows none. */
function refusePasskeys(clock: Clock): void {
  for (const name of ['create', 'get'])
    patchMethod(globalNamed('CredentialsContainer.prototype'), name, (_owner, original, ...args) => {
      const { publicKey, mediation } = (args[0] ?? {}) as CredentialRequestOptions;
      if (!publicKey || mediation === 'conditional') return original(...args);
      clock.warn(
        'missing-browser-ui',
        "The page opened the browser's dialog for passkeys, which cannot be shown in the video. It was cancelled.",
      );
      return Promise.reject(new DOMException('The operation was not allowed.', 'NotAllowedError'));
    });
}
