import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type Document,
} from 'yaml';
import { messageOf, UsageError } from '../../system/errors.js';
import type { Mistake, Path } from '../../options/fields.js';
import { pastingMistake, readSceneText } from './text.js';

/** The yaml package's measure of how far aliases may multiply a document. */
const MOST_ALIAS_USES = 10_000;

const ADVICE: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  DUPLICATE_KEY: 'Keep one of them.',
  BLOCK_AS_IMPLICIT_KEY: 'Put a value that holds ": " in quotes, and check the indentation.',
  BAD_DQ_ESCAPE: 'Use single quotes around text with backslashes.',
  MULTIPLE_DOCS: 'Keep one scene in a file.',
};

/** A YAML file's data, and the way back from a part of it to its line. */
export class YamlFile {
  private constructor(
    readonly name: string,
    private readonly document: Document,
    private readonly lines: LineCounter,
    readonly notices: string[],
    /** The likely cause of any mistake in it. */
    private readonly pasted: string | undefined,
  ) {}

  static async read(name: string): Promise<YamlFile> {
    const { text: read, notice } = await readSceneText(name);
    // Some editors end a file with Ctrl-Z or NULs.
    const text = read.replace(/\r\n?/g, '\n').replace(/[^\P{Cc}\n]+\s*$/u, '');
    const lines = new LineCounter();
    const file = new YamlFile(
      name,
      parseDocument(text, { lineCounter: lines, prettyErrors: false, merge: true }),
      lines,
      notice ? [notice] : [],
      pastingMistake(name, text),
    );
    const problems = file.document.errors.map(({ pos, code, message }) => {
      return `${file.placeAt(pos[0])}: ${message.replace(/;.*/s, '')}. ${ADVICE[code] ?? 'Check the quotes, brackets and indentation here.'}`;
    });
    if (problems.length > 0) throw new UsageError(file.pasted ?? problems.slice(0, 20).join('\n'));
    return file;
  }

  data(): unknown {
    // `text: 007` and `text: 1.10` mean those characters, and every number is also read from text.
    visit(this.document, {
      Scalar: (_key, node) =>
        void (
          typeof node.value === 'number' &&
          String(node.value) !== node.source &&
          !/^\d+\.0$|^\.\d+$/.test(node.source ?? '') &&
          (node.value = node.source)
        ),
    });
    try {
      const data: unknown = this.document.toJS({ maxAliasCount: MOST_ALIAS_USES });
      // Throws for an alias inside its own anchor.
      JSON.stringify(data);
      return data;
    } catch (error) {
      throw new UsageError(
        `${this.name} cannot be read, because of its aliases: ${messageOf(error).replace(/\n.*/s, '')}. Use fewer, each after its anchor.`,
      );
    }
  }

  /** `demo.yaml:12:5` */
  placeOf(path: Path, inKey = false): string {
    return this.placeAt(this.offsetOf(path, inKey));
  }

  report(mistakes: Mistake[]): UsageError {
    if (this.pasted) return new UsageError(this.pasted);
    const placed = mistakes.map(({ path, inKey = false, message }) => ({
      offset: this.offsetOf(path, inKey),
      message,
    }));
    const lines = placed
      .sort((a, b) => a.offset - b.offset)
      .map(({ offset, message }) => `${this.placeAt(offset)}: ${message}`);
    return new UsageError(
      lines.length === 1 ? lines[0] : `${this.name} has ${lines.length} mistakes:\n${lines.join('\n')}`,
    );
  }

  private placeAt(offset: number): string {
    const { line, col } = this.lines.linePos(offset);
    return `${this.name}:${Math.max(1, line)}:${Math.max(1, col)}`;
  }

  private offsetOf(path: Path, inKey: boolean): number {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const [depth, key] of path.entries()) {
      if (isAlias(node)) node = node.resolve(this.document);
      const pair = isMap(node)
        ? node.items.find((each) => isScalar(each.key) && String(each.key.value) === key)
        : undefined;
      node = isSeq(node)
        ? node.items[Number(key)]
        : inKey && depth === path.length - 1
          ? pair?.key
          : pair?.value;
      offset = (isNode(node) ? node.range?.[0] : undefined) ?? offset;
    }
    return offset;
  }
}
