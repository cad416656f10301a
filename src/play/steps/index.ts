import type { Path } from '../../options/fields.js';
import { EXPECT_STEPS } from './expect.js';
import { EXPECT_PAGE_STEPS } from './expect-page.js';
import { FILL_STEPS } from './fill.js';
import { KEYBOARD_STEPS } from './keyboard.js';
import type { ArgumentOf, StepKind } from './kind.js';
import { LOOK_STEPS } from './looks.js';
import type { StepOrigin } from './origin.js';
import { PAGE_STEPS } from './page.js';
import { POINTER_STEPS } from './pointer.js';
import { SCROLL_STEPS } from './scrolling.js';
import { STORY_STEPS } from './story.js';
import { TOUCH_STEPS } from './touch.js';
import { UPLOAD_STEPS } from './upload.js';

const KINDS = {
  ...POINTER_STEPS,
  ...TOUCH_STEPS,
  ...KEYBOARD_STEPS,
  ...FILL_STEPS,
  ...UPLOAD_STEPS,
  ...SCROLL_STEPS,
  ...PAGE_STEPS,
  ...EXPECT_STEPS,
  ...EXPECT_PAGE_STEPS,
  ...LOOK_STEPS,
  ...STORY_STEPS,
};

export type StepName = keyof typeof KINDS;
export type StepArguments = { [Name in StepName]: ArgumentOf<(typeof KINDS)[Name]> };
/** A step as a user writes it, such as `{ click: 'Save' }`. */
export type Step = { [Name in StepName]: { [Key in Name]: StepArguments[Name] } }[StepName];

export const STEPS = KINDS as unknown as Record<StepName, StepKind>;
export const STEP_NAMES = Object.keys(STEPS) as StepName[];

/** A step whose fields have been checked. */
export interface ReadStep extends StepOrigin {
  name: StepName;
  given: Record<string, unknown>;
  path: Path;
  /** Says that a time without a unit looks like milliseconds. */
  unitWarning?: string;
}
