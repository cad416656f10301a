// An ESLint rule against import cycles. Unlike the import plugins' rules, it also counts imports of types.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const imports = new Map();

function fileFor(importer, specifier) {
  return specifier.startsWith('.') && resolve(dirname(importer), specifier.replace(/\.js$/, '.ts'));
}

function importsOf(file) {
  if (!imports.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, 'utf8') : '');
    imports.set(file, importedFiles.map(({ fileName }) => fileFor(file, fileName)).filter(Boolean));
  }
  return imports.get(file);
}

/** The shortest chain of imports from one file to another, if there is any. */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains)
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  return chains.get(to);
}

export const noImportCycles = {
  create(context) {
    const check = ({ source }) => {
      const imported = typeof source?.value === 'string' && fileFor(context.filename, source.value);
      const chain = imported && chainBetween(imported, context.filename);
      if (!chain) return;
      const names = chain.map((file) => relative(context.cwd, file));
      context.report({ node: source, message: `Import cycle: ${names.join(' > ')}` });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};
