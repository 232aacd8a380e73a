const OPENING = /^[ \t]*(`{3,}|~{3,})[^`~,;\r\n]*$/gm;

/**
 * Only the code blocks of a text that was copied from Markdown, each on the lines where it was. Any
 * other text comes back as it is.
 */
export function withoutFences(text: string): string {
  if (!text.includes('```') && !text.includes('~~~')) return text;
  let kept = '';
  let done = 0;
  for (let opening; (opening = matchFrom(OPENING, text, done));) {
    const [line, fence] = opening;
    const start = opening.index + line.length;
    const closing = matchFrom(new RegExp(`^[ \\t]*${fence}+[ \\t]*$`, 'gm'), text, start);
    const before = text.slice(done, opening.index);
    // Without its end, a fence counts only at the very top.
    if (done === 0 && (mayBeQuoted(before) || (!closing && before.trim() !== ''))) return text;
    kept += lineEndings(before) + text.slice(start, closing?.index);
    done = closing ? closing.index + closing[0].length : text.length;
  }
  return done === 0 ? text : kept;
}

/** Whether what follows may be inside a cell of CSV or a comment, where a fence is just text. */
function mayBeQuoted(before: string): boolean {
  return before.split('"').length % 2 === 0 || before.lastIndexOf('/*') > before.lastIndexOf('*/');
}

function matchFrom(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function lineEndings(text: string): string {
  return text.replace(/[^\r\n]+/g, '');
}
