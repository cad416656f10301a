/** A value that `${NAME}` has filled in. */
export interface Variable {
  name: string;
  value: string;
  isSecret: boolean;
}

/** Messages cut long text short, so the start of a long value is hidden too. A shorter start could be any word. */
const LONG_VALUE = 20;
const SHORTEST_START = 8;
const SHORTEST_START_BEFORE_DOTS = 3;

interface Span {
  start: number;
  end: number;
}

/** Puts `${NAME}` in place of variables' values, also where a URL or JSON has escaped them. */
export class Secrets {
  /** Each by the text that stands for a value, with the variable's name. */
  private readonly secret = new Map<string, string>();
  private readonly all = new Map<string, string>();
  private readonly known = new Set<string>();
  private readonly kept = new Set<string>();

  constructor(variables: Variable[] = []) {
    for (const variable of variables) this.add(variable);
  }

  add({ name, value, isSecret }: Variable): void {
    const key = `${isSecret} ${name}=${value}`;
    if (this.known.has(key)) return;
    this.known.add(key);
    const forms = formsOf(value).filter((form) => form.trim());
    for (const form of forms) this.all.set(form, name);
    if (isSecret) for (const form of [...forms, ...partsOf(value)]) this.secret.set(form, name);
  }

  /** From now on, `hide` leaves this text whole, whatever is in it. */
  keep(text: string): void {
    if (text) this.kept.add(text);
  }

  hide(text: string): string {
    if (this.secret.size === 0) return text;
    const kept = [...this.kept].flatMap((each) => spansOf(text, each, each.length));
    const found = [...this.secret].flatMap(([form, name]) =>
      [...spansOf(text, form, shortestStartOf(form)), ...spansBeforeDots(text, form)].map((span) => ({
        ...span,
        name,
      })),
    );
    return withNames(
      text,
      found.filter(({ start, end }) => !kept.some((span) => span.start <= start && end <= span.end)),
    );
  }

  /** Names every variable, secret or not. Stored baselines hold text in this form, so it must not change. */
  asWritten(text: string): string {
    return withNames(
      text,
      [...this.all].flatMap(([form, name]) =>
        spansOf(text, form, form.length).map((span) => ({ ...span, name })),
      ),
    );
  }
}

function formsOf(value: string): string[] {
  const inUrl = new URL(`http://a/${value.replace(/[?#]/g, encodeURIComponent)}`).pathname.slice(1);
  const withoutQuery = value.replace(/(?<=\/)([^/@]*@)|[?#].*/g, '').replace(/\/$/, '');
  return [
    value,
    value.trim(),
    inUrl,
    encodeURIComponent(value),
    JSON.stringify(value).slice(1, -1),
    /^https?:/.test(value) ? withoutQuery : '',
  ];
}

/** What a page or a server may repeat of a value: a line of it, a part of a URL, or the value as a form sends it. */
function partsOf(value: string): string[] {
  const url = /^https?:/i.test(value) && URL.canParse(value) ? new URL(value) : undefined;
  return [
    ...value.split('\n').map((line) => line.trim()),
    new URLSearchParams({ '': value }).toString().slice(1),
    ...(url ? [`${url.origin}${url.pathname}`.replace(/\/$/, ''), url.password, url.search] : []),
  ].filter((part) => part.length >= SHORTEST_START);
}

/** Many URLs start alike, so their scheme and host do not count. */
function shortestStartOf(form: string): number {
  const common = /^https?:\/\/[^/?#]*/i.exec(form)?.[0].length ?? 0;
  return form.length - common < LONG_VALUE ? form.length : common + SHORTEST_START;
}

/** Where `text` has all of `form`, or at least its first `shortest` characters and then breaks off. */
function spansOf(text: string, form: string, shortest: number): Span[] {
  const head = form.slice(0, shortest);
  // A short value, such as a port, counts only where it stands alone.
  const isShort = form.replace(/\W/g, '..').length < 4;
  const isInWord = (index: number): boolean => /\w/.test(text[index] ?? '');
  const spans: Span[] = [];
  for (let start = text.indexOf(head); start >= 0;) {
    let end = start + head.length;
    while (end - start < form.length && text[end] === form[end - start]) end++;
    const isCut = end - start < form.length;
    const counts = isShort ? !isInWord(start - 1) && !isInWord(end) : !isCut || !isInWord(end);
    if (counts) spans.push({ start, end });
    start = text.indexOf(head, counts ? end : start + 1);
  }
  return spans;
}

/** Where "…" shows that a message has cut `form` short, which tells even of a brief start that it is the secret's. */
function spansBeforeDots(text: string, form: string): Span[] {
  return [...text.matchAll(/…/g)].flatMap(({ index: end }) => {
    for (let start = Math.max(0, end - form.length); end - start >= SHORTEST_START_BEFORE_DOTS; start++)
      if (text[start] === form[0] && form.startsWith(text.slice(start, end))) return [{ start, end }];
    return [];
  });
}

function withNames(text: string, spans: Array<Span & { name: string }>): string {
  let [result, done] = ['', 0];
  for (const { start, end, name } of spans.sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (end <= done) continue;
    result += `${text.slice(done, Math.max(done, start))}\${${name}}`;
    done = end;
  }
  return result + text.slice(done);
}
