import { FmdpError, OptionError } from '../../support/errors.js';
import type { Origin, Source } from '../../support/source.js';
import { keysOf, nameKey } from './column-names.js';
import type { LogOptions } from './log-options.js';
import { nextLine, recordAt } from './records.js';

const DELIMITERS = [',', ';', '\t', '|'];
const DECLARATION = /^\s*"?sep=(.)"?[,;\t ]*(?:\r\n?|\n)/i;
/** How far down a header is looked for. */
const MOST_TITLE_LINES = 50;

export interface Header {
  readonly origin: Origin;
  readonly delimiter: string;
  readonly headings: readonly string[];
}

/** The cells of the lines that may be the header, split at every delimiter. Only for a guess. */
export function roughHeadings(text: string): string[][] {
  const lines = text.slice(0, 1 << 14).split(/\r\n?|\n/, MOST_TITLE_LINES);
  const declared = DECLARATION.exec(text)?.[1] ?? DELIMITERS[0];
  return lines.map((line) =>
    line
      .replaceAll('"', '')
      .replaceAll(declared, ',')
      .split(/[,;\t|]/),
  );
}

/**
 * Finds the header below any title, and the delimiter from it.
 * @param isHeader Knows it by its names. By default, those of a log.
 */
export function findHeader(
  source: Source,
  options: LogOptions,
  isHeader = (headings: readonly string[]): boolean => namesActionAndReward(headings, options),
): Header {
  const { text, file } = source;
  if (options.delimiter !== undefined && !/^[^"\r\n]$/.test(options.delimiter)) {
    throw new OptionError('The delimiter must be one character, and not a quote.');
  }
  const declaration = DECLARATION.exec(text);
  const declared = options.delimiter ?? declaration?.[1];

  let widest: Header | undefined;
  let named: Header | undefined;
  let offset = declaration?.[0].length ?? 0;
  for (let line = 0; line < MOST_TITLE_LINES && offset < text.length; line++) {
    const readings = (declared ? [declared] : DELIMITERS).map((delimiter) => {
      const headings = recordAt(text, offset, delimiter);
      const padded = /\s/.test(delimiter) ? headings.map((heading) => heading.trim()) : headings;
      return { origin: { source, offset }, delimiter, headings: padded };
    });
    readings.sort((a, b) => widthOf(b) - widthOf(a));
    const match = readings.find(({ headings }) => isHeader(headings));
    // A title may speak of actions and rewards too, but no row is wider than its header.
    if (match && (!named || widthOf(match) > widthOf(named))) named = match;
    else if (named && widthOf(readings[0]) > 0) break;
    if (widthOf(readings[0]) > (widest ? widthOf(widest) : 1)) widest = readings[0];
    offset = nextLine(text, offset);
  }
  const header = named ?? widest;
  if (header) return header;
  throw new FmdpError(
    'Found no header. A log starts with the names of its columns, separated by commas, ' +
      'semicolons or tabs; --delimiter gives another separator.',
    { file },
  );
}

function widthOf({ headings }: Header): number {
  return headings.filter(Boolean).length;
}

function namesActionAndReward(headings: readonly string[], options: LogOptions): boolean {
  const keys = headings.map(nameKey);
  const roles = ['action', 'reward'] as const;
  return roles.every((role) => keysOf(role, options).some((key) => keys.includes(key)));
}
