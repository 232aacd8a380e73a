// Bundles five of stdlib's special functions into one module. As published they are over 200
// packages, take 0.2 s to load and call `eval`, which the report's page forbids. Most of that
// serves engines older than ours, and is replaced here by what the language has.
//
// gammainc stays at 0.2.2: in 0.3.1 it is off by several percent near the mean, once x > 1000.
import { build } from 'esbuild';
import { join } from 'node:path';
import { licenceNotices } from './licence-notices.js';
import { replaceWhole } from './replace-whole.js';

const root = join(import.meta.dirname, '..');

const INCOMPLETE = 'regularised: boolean, isUpper: boolean) => number';
const TYPES = {
  betainc: `(x: number, a: number, b: number, ${INCOMPLETE}`,
  erfc: '(x: number) => number',
  gamma: '(x: number) => number',
  gammainc: `(x: number, a: number, ${INCOMPLETE}`,
  gammaln: '(x: number) => number',
};

const IN_MATH = 'abs asin ceil cos exp expm1 floor log1p max min pow round sin sqrt trunc';
/** What stands in for a package of stdlib, by the package's name. */
const STAND_INS = new Map([
  ...IN_MATH.split(' ').map((name) => [`math-base-special-${name}`, `Math.${name}`]),
  ['math-base-special-ln', 'Math.log'],
  ['array-float64', 'Float64Array'],
  ['array-uint8', 'Uint8Array'],
  ['array-uint16', 'Uint16Array'],
  ['array-uint32', 'Uint32Array'],
  ['assert-has-generator-support', '() => true'],
  ['utils-define-property', 'Object.defineProperty'],
  // Only `evalpoly.factory` compiles code, and nothing here calls it.
  ['function-ctor', 'undefined'],
]);

const standIns = {
  name: 'stand-ins',
  setup(bundler) {
    bundler.onResolve({ filter: /^@stdlib\// }, ({ path, resolveDir, kind }) => {
      const name = path.slice('@stdlib/'.length);
      if (STAND_INS.has(name)) return { path: name, namespace: 'stand-in' };
      // betainc would bring its own, later gammainc.
      const isNested = name === 'math-base-special-gammainc' && resolveDir !== root;
      return isNested ? bundler.resolve(path, { resolveDir: root, kind }) : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => ({
      contents: `module.exports = ${STAND_INS.get(path)};`,
    }));
  },
};

const names = Object.keys(TYPES);
const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  stdin: {
    contents: names
      .map((name) => `exports.${name} = require('@stdlib/math-base-special-${name}');`)
      .join('\n'),
    resolveDir: root,
  },
  bundle: true,
  minify: true,
  globalName: 'stdlib',
  plugins: [standIns],
  legalComments: 'none',
  metafile: true,
  write: false,
  logLevel: 'warning',
});
const { text } = outputFiles[0];
if (/\b(eval|Function)\b/.test(text)) throw new Error('The special functions compile code.');

// Each licence file is the Apache licence, and some add notices to it. One copy of it is enough.
const APACHE = /Apache License\s+Version 2\.0[^]*?END OF TERMS AND CONDITIONS/g;
let copies = 0;
const notices = licenceNotices(Object.keys(metafile.inputs)).replace(APACHE, (licence) =>
  copies++ === 0 ? licence : 'Apache License, Version 2.0, as above.',
);

const lines = [
  '// @ts-nocheck',
  '// Made from stdlib by scripts/build-special-functions.js.',
  `/*!\n${notices.replaceAll('*/', '* /')}\n*/`,
  // Set up at the first call, so that models without distributions do not wait for it.
  `let loaded;\nfunction load() {\n${text}return stdlib;\n}`,
  ...names.map(
    (name) =>
      `export const ${name}: ${TYPES[name]} = (...args) => (loaded ??= load()).${name}(...args);`,
  ),
];
replaceWhole(join(root, 'src/probability/special-functions.generated.ts'), `${lines.join('\n')}\n`);
