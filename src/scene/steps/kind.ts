import type { Fields, Read } from '../fields.js';
import type { StepContext } from './context.js';

/** One kind of step: what it takes and what it does. */
export interface StepKind<Table extends Fields = Fields, Needed extends keyof Table = never> {
  help: string;
  fields: Table;
  /** The field that a value without field names stands for. */
  short?: keyof Table & string;
  required: Array<Needed & string>;
  /** It moves the pointer, so a cursor is drawn. */
  points?: boolean;
  /** About how many seconds it takes, for the progress bar. */
  seconds(given: Given<Table, Needed>, typingSpeed: number): number;
  perform(context: StepContext, given: Given<Table, Needed>): Promise<unknown>;
}

type Given<Table extends Fields, Needed extends keyof Table> = Read<Table> & {
  [Name in Needed]: ReturnType<Table[Name]['parse']>;
};

/** Checks a kind against its own fields, which a table of kinds cannot. */
export function kind<Table extends Fields, Needed extends keyof Table = never>(
  definition: StepKind<Table, Needed>,
): StepKind {
  return definition as unknown as StepKind;
}
