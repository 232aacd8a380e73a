import { printable } from '../../support/printable.js';

/** Markup that is safe as it is. Anything else that enters a template is text. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

export function html(pieces: TemplateStringsArray, ...contents: readonly Content[]): Html {
  const tight = pieces.map((piece) => piece.replace(/\n\s*/g, '\n'));
  return new Html(tight.reduce((before, piece, at) => before + markupOf(contents[at - 1]) + piece));
}

/** What the reader should know before trusting a part of the page. */
export function notes(sentences: readonly (string | false | undefined)[]): Content {
  const text = sentences.filter(Boolean).join(' ');
  return text !== '' && html`<p class="note">${text}</p>`;
}

/** A table in a box that the keyboard can scroll. */
export function table(name: string, headings: readonly string[], rows: readonly Content[][]): Html {
  return html`<div class="scroller" role="region" aria-label="${name}" tabindex="0">
    <table>
      <thead>
        <tr>
          ${headings.map((heading) => html`<th scope="col">${heading}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          (cells) =>
            html`<tr>
              ${cells.map((cell) => html`<td>${cell}</td>`)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(markupOf).join('');
  return printable(String(content)).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
