import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

/** A folder of src/ imports only from those before it. */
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
  'node',
  'cli',
];

const PORTABLE = 'The library also runs in browsers: only cli/ and node.ts may use Node.';
const NODE_MODULES = {
  regex: `^(node:.*|${builtinModules.filter((name) => !name.includes('/')).join('|')})(\\x2f.*)?$`,
  message: PORTABLE,
};
const NODE_GLOBALS = ['process', 'Buffer', 'global', 'require', 'setImmediate', '__dirname'];

/** Covers `import()` too. Its selector syntax has no escape for a slash, hence \x2f. */
function forbidImports(patterns) {
  return {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-syntax': [
      'error',
      ...patterns.map(({ regex, message }) => ({
        selector: `ImportExpression[source.value=/${regex}/]`,
        message,
      })),
    ],
  };
}

function portable(files, forbidden, message) {
  const later = { regex: `^(\\.\\.?\\x2f)+(${forbidden.join('|')})`, message };
  return {
    files,
    rules: {
      ...forbidImports([later, NODE_MODULES]),
      'no-restricted-globals': [
        'error',
        ...NODE_GLOBALS.map((name) => ({ name, message: PORTABLE })),
      ],
    },
  };
}

const layering = LAYERS.slice(0, -2).map((layer, index) =>
  portable(
    [`src/${layer}/**`],
    [...LAYERS.slice(index + 1).map((later) => `${later}\\x2f`), '(index|node)\\.js$'],
    `A folder imports only from those before it: ${LAYERS.join(', ')}.`,
  ),
);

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
    rules: {
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['bin/*.js'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  layering,
  portable(['src/index.ts'], ['cli\\x2f', 'node\\.js$'], PORTABLE),
);
