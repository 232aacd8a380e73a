// Compiles the dense table's inner loops to WebAssembly, and wraps them in a TypeScript module so
// that they load anywhere without a file or a fetch.
import asc from 'assemblyscript/asc';
import { Buffer } from 'node:buffer';
import { readFile, writeFile } from 'node:fs/promises';

const folder = new URL('../src/planning/dense/', import.meta.url);
const source = await readFile(new URL('kernels.as.ts', folder), 'utf8');

async function compile(options) {
  const { error, stderr, binary } = await asc.compileString(source, {
    optimizeLevel: 3,
    runtime: 'stub',
    importMemory: true,
    noExportMemory: true,
    maximumMemory: 65536,
    ...options,
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return Buffer.from(binary).toString('base64');
}

const own = await compile({ enable: ['simd'] });
const shared = await compile({ enable: ['simd', 'threads'], sharedMemory: true });
await writeFile(
  new URL('kernels.generated.ts', folder),
  `// Made from kernels.as.ts by scripts/build-kernels.js.
export const PRIVATE_KERNELS: string = '${own}';
export const SHARED_KERNELS: string = '${shared}';
`,
);
