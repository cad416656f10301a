import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { WARNING_CODES } from '../../dist/system/warnings.js';

const ROOT = new URL('../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), 'utf8');

test('the manual gives each warning code once, with a meaning and a fix, and no other code', () => {
  const rows = [...read('docs/warnings.md').matchAll(/^\| `([^`]+)` +\|(.*)\|(.*)\|$/gm)];
  assert.deepEqual(rows.map(([, code]) => code).sort(), [...WARNING_CODES].sort());
  for (const [, code, meaning, fix] of rows) assert.ok(meaning.trim() && fix.trim(), code);
});

test('each warning code is used', () => {
  const source = readdirSync(new URL('src', ROOT), { recursive: true })
    .map((name) => `src/${name.replaceAll('\\', '/')}`)
    .filter((path) => path.endsWith('.ts') && path !== 'src/system/warnings.ts')
    .map(read)
    .join('\n');
  assert.deepEqual(
    WARNING_CODES.filter((code) => !source.includes(`'${code}'`)),
    [],
  );
});
