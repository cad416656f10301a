import { ancestorsOf } from '../document/ancestors.js';
import type { Box } from '../protocol.js';

const DIALOGS = 'dialog, [role=dialog], [role=alertdialog], [aria-modal=true], [popover]';
const FORMS = 'form, fieldset, search, [role=form], [role=search]';
/** A form that takes more of the viewport's width or height is too large to zoom in on. */
const LARGEST_FORM = 0.8;

/** The box of the dialog that an element is in, or else of its largest form that can be shown whole. */
export function groupAround(element: Element): Box | undefined {
  const { innerWidth, innerHeight } = element.ownerDocument.defaultView ?? window;
  const around = ancestorsOf(element);
  const dialog = around.findIndex((each) => each.matches(DIALOGS) || dimsThePage(each));
  // Many libraries give the role to a layer that spans the viewport, with the dialog's own box inside.
  const inDialog = around.slice(0, dialog + 1).map(boxOf);
  const forms = around.filter((each) => each.matches(FORMS)).map(boxOf);
  return (
    inDialog.findLast(({ width }) => width > 0 && width < innerWidth * 0.95) ??
    forms.findLast(
      ({ width, height }) =>
        width * height > 0 && width <= innerWidth * LARGEST_FORM && height <= innerHeight * LARGEST_FORM,
    )
  );
}

function dimsThePage(element: Element): boolean {
  const { position, backgroundColor, inset } = getComputedStyle(element);
  return position === 'fixed' && inset === '0px' && /^rgba.*0\.\d+\)$|\/ 0\.\d+\)$/.test(backgroundColor);
}

function boxOf(element: Element): Box {
  const { x, y, width, height } = element.getBoundingClientRect();
  return { x, y, width, height };
}
