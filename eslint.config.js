import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { builtinModules } from 'node:module';
import { fileURLToPath } from 'node:url';
import tseslint from 'typescript-eslint';
import imports from './scripts/eslint-imports.js';

/** A folder or an entry point of src/ imports only from those before it. */
const LAYERS = [
  'probability',
  'support',
  'model',
  'kernel',
  'graph',
  'problem',
  'policy',
  'formats',
  'engines',
  'planning',
  'simulation',
  'learning',
  'analysis',
  'render',
  'async',
  'index.ts',
  'policy-entry.ts',
  'node',
  'node.ts',
  'cli',
];

const SOURCE = fileURLToPath(new URL('src', import.meta.url));

const PORTABLE = 'The library also runs in browsers: only cli/, node/ and node.ts may use Node.';
// The syntax of selectors has no escape for a slash, hence \x2f.
const NODE_MODULES = {
  regex: `^(node:.*|${builtinModules.filter((name) => !name.includes('/')).join('|')})(\\x2f.*)?$`,
  message: PORTABLE,
};
const NODE_GLOBALS = ['process', 'Buffer', 'global', 'require', 'setImmediate', '__dirname'];

export default defineConfig(
  { ignores: ['dist/', '**/*.generated.ts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-explicit-any': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['src/**/*.ts'],
    plugins: { imports },
    rules: {
      'imports/no-circle': 'error',
      'imports/no-upward': ['error', { root: SOURCE, layers: LAYERS }],
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['bin/*.js'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**', 'src/node/**', 'src/node.ts'],
    rules: {
      'no-restricted-imports': ['error', { patterns: [NODE_MODULES] }],
      'no-restricted-syntax': [
        'error',
        { selector: `ImportExpression[source.value=/${NODE_MODULES.regex}/]`, message: PORTABLE },
      ],
      'no-restricted-globals': [
        'error',
        ...NODE_GLOBALS.map((name) => ({ name, message: PORTABLE })),
      ],
    },
  },
);
