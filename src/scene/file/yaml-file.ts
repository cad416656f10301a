import { LineCounter, parseDocument, visit, type Document } from 'yaml';
import { messageOf, UsageError } from '../../system/errors.js';
import { listMistakes, type Mistake, type Path } from '../../options/fields.js';
import { pastingMistake, readSceneText } from './text.js';
import { YamlTree } from './yaml-tree.js';

const ADVICE: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BLOCK_AS_IMPLICIT_KEY: 'Put a value that holds ": " in quotes, and check the indentation.',
  BAD_DQ_ESCAPE: 'Use single quotes around text with backslashes.',
  RESOURCE_EXHAUSTION: 'Lists or mappings are nested too deeply here.',
  MULTIPLE_DOCS: 'Keep one scene in a file.',
};

/** A YAML file's data, and the way back from a part of it to its line. */
export class YamlFile {
  private readonly tree: YamlTree;

  private constructor(
    readonly name: string,
    private readonly document: Document,
    private readonly lines: LineCounter,
    readonly notices: string[],
    /** The likely cause of any mistake in it. */
    private readonly pasted: string | undefined,
  ) {
    this.tree = new YamlTree(document.contents);
  }

  static async read(name: string): Promise<YamlFile> {
    const { text: read, notice } = await readSceneText(name);
    // Some editors end a file with Ctrl-Z or NULs.
    const text = read.replace(/\r\n?/g, '\n').replace(/(?<![^\P{Cc}\n\t])[^\P{Cc}\n\t]+\s*$/u, '');
    const lines = new LineCounter();
    const file = new YamlFile(
      name,
      parse(text, lines),
      lines,
      notice ? [notice] : [],
      pastingMistake(name, text),
    );
    const problems = file.document.errors
      .map(({ pos, code, message }) => ({
        offset: pos[0],
        message: `${message.replace(/;.*/s, '')}. ${ADVICE[code] ?? 'Check the quotes, brackets and indentation here.'}`,
      }))
      .concat(file.tree.problems);
    if (problems.length > 0)
      throw new UsageError(
        file.pasted ?? listMistakes(problems, ({ offset, message }) => `${file.placeAt(offset)}: ${message}`),
      );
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
      return this.document.toJS({ maxAliasCount: -1 });
    } catch (error) {
      throw new UsageError(
        `${this.name} cannot be read: ${messageOf(error).replace(/\n.*/s, '')}. Check its aliases and merges.`,
      );
    }
  }

  /** `demo.yaml:12:5` */
  placeOf(path: Path, inKey = false): string {
    return this.placeAt(this.tree.offsetOf(path, inKey));
  }

  report(mistakes: Mistake[]): UsageError {
    if (this.pasted) return new UsageError(this.pasted);
    const placed = mistakes
      .map((mistake) => ({ mistake, offset: this.tree.offsetOf(mistake.path, mistake.inKey ?? false) }))
      .sort((a, b) => a.offset - b.offset);
    const list = listMistakes(placed, ({ mistake, offset }) => `${this.placeAt(offset)}: ${mistake.message}`);
    return new UsageError(
      placed.length === 1 ? list : `${this.name} has ${placed.length} mistakes:\n${list}`,
    );
  }

  private placeAt(offset: number): string {
    const { line, col } = this.lines.linePos(offset);
    return `${this.name}:${Math.max(1, line)}:${Math.max(1, col)}`;
  }
}

function parse(text: string, lineCounter: LineCounter): Document {
  // Each stray character becomes an Error, and taking its stack is most of the work.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return parseDocument(text, {
      lineCounter,
      prettyErrors: false,
      merge: true,
      uniqueKeys: false,
      logLevel: 'error',
    });
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
