// Bundles the thread of planAsync, and wraps it in a TypeScript module as one string.
import { build } from 'esbuild';
import { join } from 'node:path';
import { licenceNotices } from './licence-notices.js';
import { replaceWhole } from './replace-whole.js';

const root = join(import.meta.dirname, '..');
const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: ['src/async/worker.ts'],
  bundle: true,
  minify: true,
  target: 'es2022',
  legalComments: 'none',
  metafile: true,
  write: false,
  logLevel: 'warning',
});
const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
const used = inputs.filter(([, use]) => use.bytesInOutput > 0).map(([path]) => path);
const source = `${outputFiles[0].text}/*\n${licenceNotices(used).replaceAll('*/', '* /')}*/`;
replaceWhole(
  join(root, 'src/async/worker.generated.ts'),
  `// Made from worker.ts by scripts/build-worker.js.\nexport const WORKER_SOURCE: string = ${JSON.stringify(source)};\n`,
);
