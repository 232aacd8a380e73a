// ESLint rules for the imports of src/. They count imports of types too, which the published
// rule against circles (import-x/no-cycle) leaves out.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

const IMPORTS =
  'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType';

/** By file. An editor keeps ESLint running, so an entry holds only until its file changes. */
const cache = new Map();

/** The source files that these specifiers name. Packages are left out. */
function targetsOf(file, specifiers) {
  return specifiers
    .filter((specifier) => typeof specifier === 'string' && specifier.startsWith('.'))
    .map((specifier) => resolve(dirname(file), specifier.replace(/\.js$/, '.ts')));
}

function importsOf(file) {
  const changedAt = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changedAt === undefined) return [];
  if (cache.get(file)?.changedAt !== changedAt) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
    const specifiers = importedFiles.map(({ fileName }) => fileName);
    cache.set(file, { changedAt, targets: targetsOf(file, specifiers) });
  }
  return cache.get(file).targets;
}

/** A shortest chain of imports between two files, by breadth-first search. */
function chainOfImports(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === goal) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** A rule that reports each import for which `faultOf` has a message. */
function importRule(schema, faultOf) {
  return {
    meta: { type: 'problem', schema },
    create: (context) => ({
      [IMPORTS](node) {
        for (const target of targetsOf(context.filename, [node.source?.value])) {
          const message = faultOf(context.filename, target, ...context.options);
          if (message) context.report({ node, message });
        }
      },
    }),
  };
}

function circleFault(file, target) {
  const chain = chainOfImports(target, file);
  const names = chain && [file, ...chain].map((link) => relative('.', link));
  return names && `These files import each other in a circle: ${names.join(' → ')}.`;
}

/** `layers` names the folders and files directly in `root`, lowest first. */
function upwardFault(file, target, { root, layers }) {
  const [own, other] = [file, target].map((path) => relative(root, path).split(sep)[0]);
  const unknown = [own, other].find((layer) => !layers.includes(layer));
  if (unknown) return `"${unknown}" is not among the layers in eslint.config.js.`;
  if (layers.indexOf(other) <= layers.indexOf(own)) return undefined;
  return `${own} may not import ${other}. A layer imports only those before it: ${layers.join(', ')}.`;
}

export default {
  rules: {
    'no-circle': importRule([], circleFault),
    'no-upward': importRule([{ type: 'object' }], upwardFault),
  },
};
