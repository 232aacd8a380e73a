// Bundles the command into dist/command/, because a few files load much faster than a hundred.
import { build } from 'esbuild';
import * as fs from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const outdir = join(root, 'dist', 'command');
/** A command that is running may still ask for a chunk of the build before. */
const STALE_AFTER_MS = 10 * 60_000;

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: ['src/cli/main.ts', 'src/cli/worker.ts'],
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: ['@viz-js/viz'],
  // Bundled CommonJS packages call `require` for Node's own modules.
  banner: { js: 'const require = process.getBuiltinModule;' },
  metafile: true,
  write: false,
  logLevel: 'warning',
});

fs.mkdirSync(outdir, { recursive: true });
const isChunk = ({ path }) => Number(!/[\\/](main|worker)\.js$/.test(path));
for (const { path, contents } of outputFiles.sort((a, b) => isChunk(b) - isChunk(a))) {
  replaceFile(path, contents);
}
replaceFile(join(outdir, 'THIRD-PARTY-LICENSES.txt'), bundledPackages().map(notice).join('\n\n'));
removeStaleFiles();

/** Whole or not at all, so that builds can overlap with each other and with runs. */
function replaceFile(path, contents) {
  const temporary = `${path}.${process.pid}.tmp`;
  fs.writeFileSync(temporary, contents);
  fs.renameSync(temporary, path);
}

function bundledPackages() {
  const folders = Object.keys(metafile.inputs).map(
    (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0],
  );
  return [...new Set(folders.filter(Boolean))].sort().map((folder) => join(root, folder));
}

function notice(folder) {
  const { name, version } = JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = fs
    .readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map((file) => fs.readFileSync(join(folder, file), 'utf8'));
  if (texts.length === 0) throw new Error(`${name} ships no licence text: make it external.`);
  return [`===== ${name} ${version} =====`, ...texts].join('\n\n');
}

function removeStaleFiles() {
  for (const file of fs.readdirSync(outdir)) {
    const path = join(outdir, file);
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats && Date.now() - stats.mtimeMs > STALE_AFTER_MS) fs.rmSync(path, { force: true });
  }
}
