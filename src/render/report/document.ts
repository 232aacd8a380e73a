import { printable } from '../../support/printable.js';
import type { Model } from '../../model/model.js';
import { Html, html } from './html.js';
import type { PageData } from './page-data.js';
import type { Section } from './section.js';

/** The whole file. Its policy lets the browser fetch nothing, and run no script but the page's own. */
export async function documentOf(
  { name, description, parts }: Model,
  sections: readonly Section[],
  data: PageData,
): Promise<string> {
  const built = await import('./page.generated.js');
  const [scripts, hashes, notices] = data.anytimePolicy
    ? [
        [built.SCRIPT, built.ANYTIME_SCRIPT],
        [built.SCRIPT_HASH, built.ANYTIME_SCRIPT_HASH],
        built.ANYTIME_LICENCES,
      ]
    : [[built.SCRIPT], [built.SCRIPT_HASH], built.LICENCES];
  // The folders are the sender's own business.
  const title = name ?? parts.file?.split(/[\\/]/).at(-1) ?? 'Unnamed model';
  const allowed = [
    "default-src 'none'",
    `script-src '${hashes.join("' '")}'`,
    "style-src 'unsafe-inline'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ];
  const json = printable(JSON.stringify(data)).replaceAll('<', '\\u003c');
  const licences = notices.split(/\r?\n/).map((line) => html`${line}${new Html('\n')}`);
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${allowed.join('; ')}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}: policy report</title>
        <link rel="icon" href="data:," />
        ${new Html(`<style>${built.STYLE}</style>`)}
      </head>
      <body>
        <header>
          <p class="kicker">Policy report</p>
          <h1>${title}</h1>
          ${description?.split(/\s*\n\s*/).map((line) => html`<p>${line}</p>`)}
          <nav aria-label="Sections">
            ${sections.map(({ id, title }) => html`<a href="#${id}">${title}</a>`)}
          </nav>
        </header>
        <main>
          ${sections.map(
            ({ id, title, body }) =>
              html`<section id="${id}" aria-labelledby="${id}-title">
                <h2 id="${id}-title">${title}</h2>
                ${body}
              </section>`,
          )}
        </main>
        <footer>
          <details>
            <summary>Made by fmdp-plan, with Graphviz and Observable Plot. Licences</summary>
            <pre>${licences}</pre>
          </details>
        </footer>
        ${new Html(`<script id="data" type="application/json">${json}</script>`)}
        ${scripts.map((script) => new Html(`<script>${script}</script>`))}
      </body>
    </html>`;
  return `${page.markup}\n`;
}
