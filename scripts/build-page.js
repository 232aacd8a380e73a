// Bundles the script and the style of the HTML report, and wraps them in a TypeScript module so
// that the library can write a report anywhere, without a file or a fetch.
import { build } from 'esbuild';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { licenceNotices } from './licence-notices.js';
import { replaceWhole } from './replace-whole.js';

const root = join(import.meta.dirname, '..');
const folder = 'src/render/report';

async function bundle(file) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [`${folder}/page/${file}`],
    bundle: true,
    minify: true,
    target: ['chrome100', 'firefox100', 'safari16'],
    legalComments: 'none',
    metafile: true,
    write: false,
    logLevel: 'warning',
  });
  const { text } = outputFiles[0];
  if (/<!--|<\/(script|style)/i.test(text)) throw new Error(`${file} cannot stand inside HTML.`);
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
  return { text, inputs: inputs.filter(([, use]) => use.bytesInOutput > 0).map(([path]) => path) };
}

const hashOf = ({ text }) => `sha256-${createHash('sha256').update(text).digest('base64')}`;

const [script, anytime, style] = await Promise.all(
  ['main.ts', 'anytime-form.ts', 'style.css'].map(bundle),
);
const constants = {
  SCRIPT: script.text,
  SCRIPT_HASH: hashOf(script),
  ANYTIME_SCRIPT: anytime.text,
  ANYTIME_SCRIPT_HASH: hashOf(anytime),
  STYLE: style.text,
  LICENCES: licenceNotices(script.inputs),
  ANYTIME_LICENCES: licenceNotices([...script.inputs, ...anytime.inputs]),
};
const lines = Object.entries(constants).map(
  ([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`,
);
replaceWhole(
  join(root, folder, 'page.generated.ts'),
  `// Made from page/ by scripts/build-page.js.\n${lines.join('')}`,
);
