import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noImportCycles } from './scripts/no-import-cycles.js';

const FOUNDATION = ['options', 'system'];

/** What each folder of `src` may import. `cli` may import anything. */
const MAY_IMPORT = {
  mocks: [],
  system: [],
  options: ['system'],
  svg: FOUNDATION,
  proxy: [...FOUNDATION, 'svg'],
  driver: FOUNDATION,
  encode: FOUNDATION,
  'clocked-page': [...FOUNDATION, 'proxy', 'driver'],
  play: [...FOUNDATION, 'clocked-page', 'driver', 'encode'],
  compose: [...FOUNDATION, 'play'],
  changes: [...FOUNDATION, 'proxy', 'clocked-page', 'play'],
  scene: [...FOUNDATION, 'clocked-page', 'play', 'compose'],
  record: [...FOUNDATION, 'clocked-page', 'driver', 'encode', 'play', 'compose', 'scene'],
  compare: [...FOUNDATION, 'clocked-page', 'driver', 'encode', 'play', 'compose', 'scene', 'project'],
  preview: [...FOUNDATION, 'proxy', 'driver', 'mocks', 'play', 'compose', 'changes'],
  init: [...FOUNDATION, 'proxy', 'mocks', 'play', 'scene', 'preview'],
  journeys: [...FOUNDATION, 'proxy', 'clocked-page', 'play', 'scene', 'init'],
  project: [
    ...FOUNDATION,
    'proxy',
    'driver',
    'clocked-page',
    'encode',
    'play',
    'scene',
    'changes',
    'record',
    'journeys',
  ],
};
/** Types cross between Node and the page, where code cannot. */
const MAY_IMPORT_TYPES = {
  mocks: ['system'],
  ...Object.fromEntries(
    ['proxy', 'clocked-page', 'play', 'compose', 'record', 'compare'].map((name) => [name, ['mocks']]),
  ),
};

function importRules(folder, allowed) {
  const others = [...Object.keys(MAY_IMPORT), 'cli'].filter((name) => name !== folder);
  const patterns = others
    .filter((name) => !allowed.includes(name))
    .map((name) => ({
      regex: `^(\\.\\./)+${name}/`,
      allowTypeImports: MAY_IMPORT_TYPES[folder]?.includes(name) ?? false,
      message: `src/${folder} may not import src/${name}; see docs/architecture.md.`,
    }));
  if (folder === 'mocks')
    patterns.push({ regex: '^(?!\\.|ivya/)', message: 'src/mocks imports nothing outside itself but ivya.' });
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  { ignores: ['dist', '.tools'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  {
    files: ['recordings/**/*.js', 'bench/pages/*.js', 'scripts/census/survey.js', 'test/**/*.js'],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { local: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: {
      'local/no-import-cycles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**'],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['exit', 'stdout', 'stderr'].map((property) => ({
          object: 'process',
          property,
          message: 'Only src/cli prints or exits.',
        })),
      ],
    },
  },
  // Saving a native method to call it later with `call` is how the mocks work.
  { files: ['src/mocks/**/*.ts'], rules: { '@typescript-eslint/unbound-method': 'off' } },
  {
    files: ['src/mocks/**/*.ts'],
    ignores: ['src/mocks/clock/limits.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            "MemberExpression[property.name='after']:matches([object.name='host'], [object.property.name='host'])",
          message: 'Wait through clock.limits, which warns when a wait runs out.',
        },
      ],
    },
  },
  Object.entries(MAY_IMPORT).map(([folder, allowed]) => importRules(folder, allowed)),
);
