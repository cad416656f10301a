/** One kind of option value. It accepts the text of a flag, or from code and YAML a value of the type `Written`. */
export interface Value<Parsed, Written = Parsed> {
  /** Throws a `BadValue` for anything that is not of this kind. */
  parse(given: unknown): Parsed;
  /** The accepted forms, as JSON Schema. */
  schema: Record<string, unknown>;
  /** The flag may be given several times. */
  repeats?: boolean;
  /** The value is a path, which a scene gives relative to its own file. */
  isPath?: boolean;
  /** Never set. It only carries the type from which the public types are made. */
  written?: Written;
}

export type WrittenAs<Kind extends { written?: unknown }> = Exclude<Kind['written'], undefined>;

/** Says what was expected, completing "--fps must …". */
export class BadValue extends Error {
  constructor(
    expectation: string,
    readonly given: unknown,
  ) {
    super(expectation);
  }
}

export interface Option<Parsed> {
  value: Value<Parsed, unknown>;
  help: string;
  /** The argument's name in help. A switch has none. */
  argument?: string;
  short?: string;
  /** What applies when the option is not given, in the form that a user would type. */
  default?: unknown;
}

export type OptionGroup = Record<string, Option<unknown>>;

/** The options of a group, as a caller of the API writes them. */
export type OptionsOf<Group extends Record<string, { value: { written?: unknown } }>> = {
  [Name in keyof Group]?: WrittenAs<Group[Name]['value']>;
};

/** The valid values of a group. An option that has a default, or repeats, is always there. */
export type Parsed<Group extends OptionGroup> = {
  [Name in keyof Group]:
    | ReturnType<Group[Name]['value']['parse']>
    | (Group[Name] extends { default: unknown } | { value: { repeats: true } } ? never : undefined);
};

export const text: Value<string> = {
  schema: { type: 'string', minLength: 1 },
  parse(given) {
    if (typeof given === 'number') return String(given);
    if (typeof given !== 'string' || given.trim() === '' || given.includes('\0')) {
      throw new BadValue('be some text', given);
    }
    return given;
  },
};

export const path: Value<string> = { ...text, isPath: true };

/** Text of a certain form. `convert` returns undefined for any other, and `expectation` completes "--flag must …". */
export function textOfForm<Parsed>(
  expectation: string,
  convert: (typed: string) => Parsed | undefined,
): Value<Parsed, string> {
  return {
    schema: text.schema,
    parse(given) {
      const parsed = convert(text.parse(given));
      if (parsed === undefined) throw new BadValue(expectation, given);
      return parsed;
    },
  };
}

export const toggle: Value<boolean> = {
  schema: { type: 'boolean' },
  parse(given) {
    if (typeof given !== 'boolean') throw new BadValue('be true or false', given);
    return given;
  },
};

/** An option whose flag takes an argument. */
export function option<Kind extends Value<unknown>, More extends Partial<Option<unknown>> = object>(
  value: Kind,
  argument: string,
  help: string,
  more?: More,
): { value: Kind; argument: string; help: string } & NoInfer<More> {
  return { value, argument, help, ...more! };
}

/** An option that is off unless given. */
export function switchOption(help: string): { value: Value<boolean>; help: string; default: false } {
  return { value: toggle, help, default: false };
}

/**
 * Reads a plain decimal number, with a point or a comma, or returns NaN.
 * "1,500" could be either of two numbers, so it is refused.
 */
export function readDecimal(given: unknown): number {
  if (typeof given === 'number') return Number.isFinite(given) ? given : NaN;
  if (typeof given !== 'string') return NaN;
  const typed = given.trim();
  if (/^[1-9]\d{0,2},\d{3}$/.test(typed)) {
    throw new BadValue(
      `be unambiguous: write ${typed.replace(',', '')} or ${typed.replace(',', '.')}`,
      given,
    );
  }
  return /^[-+]?(\d+([.,]\d*)?|[.,]\d+)$/.test(typed) ? Number(typed.replace(',', '.')) : NaN;
}

export function decimal(
  minimum: number,
  maximum: number,
  type: 'number' | 'integer' = 'number',
): Value<number> {
  return {
    schema: { type, minimum, maximum },
    parse(given) {
      const number = readDecimal(given);
      if (number >= minimum && number <= maximum && (type === 'number' || Number.isInteger(number)))
        return number;
      throw new BadValue(
        `be ${type === 'integer' ? 'a whole number ' : ''}between ${minimum} and ${maximum}`,
        given,
      );
    },
  };
}

export function integer(minimum: number, maximum: number): Value<number> {
  return decimal(minimum, maximum, 'integer');
}

/** One of `names`, in any case, or another name for one of them. */
export function choice<const Name extends string>(
  names: readonly Name[],
  aliases: Record<string, NoInfer<Name>> = {},
): Value<Name> {
  const known = new Map([...names.map((name) => [name, name] as const), ...Object.entries(aliases)]);
  return {
    schema: { enum: [...known.keys()] },
    parse(given) {
      const name = typeof given === 'string' ? known.get(given.trim().toLowerCase()) : undefined;
      if (name === undefined) throw new BadValue(`be ${listOf(names)}`, given);
      return name;
    },
  };
}

/** One value or a list of them. */
export function many<Item, Written>(
  item: Value<Item, Written>,
): Value<Item[], Written | Written[]> & { repeats: true } {
  return {
    repeats: true,
    isPath: item.isPath,
    schema: { anyOf: [item.schema, { type: 'array', items: item.schema }] },
    parse: (given) => (Array.isArray(given) ? given : [given]).map((each) => item.parse(each)),
  };
}

/** "a, b or c" */
export function listOf(names: readonly string[]): string {
  return names.length < 2 ? names.join('') : `${names.slice(0, -1).join(', ')} or ${names.at(-1)}`;
}
