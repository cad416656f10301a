import type { Fields, Read, Written } from '../../options/fields.js';
import type { WrittenAs } from '../../options/value.js';
import type { Acting, Demand, StepContext } from './context.js';

/** One kind of step: what it takes and what it does. */
export interface StepKind<
  Table extends Fields = Fields,
  Needed extends keyof Table = keyof Table,
  Short extends keyof Table = keyof Table,
> {
  help: string;
  fields: Table;
  /** The field that a value without field names stands for. */
  short?: Short;
  /** By default the short field. */
  required?: Needed[];
  /** The step moves the pointer, so a cursor is drawn. */
  points?: boolean;
  /** The step belongs to the film, and so would be lost in the set-up. */
  isOnlyRecorded?: boolean;
  /** Says why fields cannot go together, completing "expect …". */
  conflict?(given: Read<Table>): string | undefined;
  /** About how many seconds the step takes, for the progress bar. By default none. */
  seconds?(given: Given<Table, Needed>, typingSpeed: number): number;
  perform(context: StepContext, given: Given<Table, Needed>): Acting<unknown> | Generator<Demand, void>;
}

type Given<Table extends Fields, Needed extends keyof Table> = Read<Table> & {
  [Name in Needed]: ReturnType<Table[Name]['parse']>;
};

/** What a user writes after a step's name. */
export type ArgumentOf<Kind> =
  Kind extends StepKind<infer Table, infer Needed, infer Short>
    ? WrittenAs<Table[Short]> | (Written<Table> & { [Name in Needed]: WrittenAs<Table[Name]> })
    : never;

/** Has the compiler check a kind's functions against its own fields. */
export function kind<
  Table extends Fields,
  Short extends keyof Table = never,
  Needed extends keyof Table = Short,
>(definition: StepKind<Table, Needed, Short>): StepKind<Table, Needed, Short> {
  return definition;
}
