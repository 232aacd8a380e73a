import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');

/** The licences of the packages among a bundle's inputs. Those with the same text share it. */
export function licenceNotices(inputs) {
  const folders = inputs.map((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]);
  const headingsByText = new Map();
  for (const folder of [...new Set(folders.filter(Boolean))].sort()) {
    const read = (file) => readFileSync(join(root, folder, file), 'utf8');
    const { name, version } = JSON.parse(read('package.json'));
    const files = readdirSync(join(root, folder)).filter((file) =>
      /^(licen[cs]e|notice)/i.test(file),
    );
    if (files.length === 0) throw new Error(`${name} ships no licence text: make it external.`);
    const text = files.map(read).join('\n\n');
    headingsByText.set(text, `${headingsByText.get(text) ?? ''}===== ${name} ${version} =====\n`);
  }
  const notices = [...headingsByText].map(([text, headings]) => `${headings}\n${text}`);
  // This input is itself a bundle, and carries the licences of its packages in a comment.
  const bundled = inputs.find((input) => input.endsWith('special-functions.generated.ts'));
  if (bundled)
    notices.push(/\/\*!\n([^]*?)\*\//.exec(readFileSync(join(root, bundled), 'utf8'))[1]);
  return notices.join('\n\n');
}
