// The public option types are mapped from the option tables, and an editor shows the comment on a table's row.
// So each row's help is written into the declarations as that comment.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

export async function documentOptionTypes() {
  const [{ OPTIONS }, { COMPARE, EACH }, { BUILD }, { SCENE }] = await Promise.all(
    ['options/schema', 'options/compare', 'options/build', 'scene/keys'].map(
      (name) => import(`../dist/${name}.js`),
    ),
  );
  const rows = { ...OPTIONS, ...COMPARE, ...EACH, ...BUILD, ...SCENE };
  const files = readdirSync('dist/options').filter((name) => name.endsWith('.d.ts'));
  for (const file of ['dist/scene/keys.d.ts', ...files.map((name) => `dist/options/${name}`)]) {
    const documented = readFileSync(file, 'utf8').replace(
      /(?<!\*\/\r?\n)^ {4}(\w+): \{(?=\s+value:)/gm,
      (row, name) => {
        const { help, default: preset } = rows[name];
        const text = `${help[0].toUpperCase()}${help.slice(1)}${preset ? ` (default: ${preset})` : ''}`;
        return `    /** ${text}. */\n${row}`;
      },
    );
    writeFileSync(file, documented);
  }
}
