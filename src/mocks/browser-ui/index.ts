import { patchMembers } from '../census/members.js';
import { UNSHOWN_UI } from '../census/table.js';
import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { patchAccessor } from '../patch.js';
import type { MockConfig, Point } from '../protocol.js';
import { dragEventMover } from '../steps/drops.js';
import { mockClipboard } from './clipboard.js';
import { drawDraggedPicture } from './dragged-picture.js';
import { holdForFullScreen } from './full-screen.js';
import { OptionList } from './option-list.js';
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
export function standInForBrowserUi(clock: Clock, tree: Tree, config: MockConfig): BrowserUi {
  const moveDragEvents = clock.quirks.centresDragEvents ? dragEventMover(tree) : undefined;
  const list = new OptionList(tree);
  drawSelects(tree, list);
  const showSuggestions = drawSuggestions(clock, tree, list);
  // The preview is the user's own browser, which shows these itself.
  if (!config.isPreviewed) {
    drawValidation(clock, tree);
    drawDraggedPicture(tree);
    holdForFullScreen(clock);
    mockClipboard(clock, tree, config);
    // No PDF is shown, so a page that has a viewer of its own should use that.
    patchAccessor(Navigator.prototype, 'pdfViewerEnabled', { get: () => false });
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
