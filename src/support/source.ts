/** A position in a text, as a person counts it. */
export interface Place {
  readonly file?: string;
  readonly line: number;
  readonly column: number;
  /** The whole line, without its ending. */
  readonly lineText: string;
}

/** A text that something was read from. */
export interface Source {
  readonly file?: string;
  readonly text: string;
  /** Set if the text was made from an object, whose author knows its keys and no lines. */
  readonly keyPathAt?: (offset: number) => string;
  /** Likewise: whether the table of a `chance` stands for a `Distribution`. */
  readonly isDistributionAt?: (offset: number) => boolean;
}

/** Where something was written. Lines are counted only when an error needs them. */
export interface Origin {
  readonly source: Source;
  readonly offset: number;
}

const LINE_FEED = 10;
const RETURN = 13;

/** Kept, since a model may have a warning on each of its lines. */
const knownStarts = new WeakMap<Source, Uint32Array>();

export function placeOf({ source, offset }: Origin): Place {
  const { file, text } = source;
  let starts = knownStarts.get(source);
  if (!starts) knownStarts.set(source, (starts = lineStarts(text)));
  const index = lastAtOrBefore(starts.length, (at) => starts[at], offset);
  const start = starts[index];
  let end = starts[index + 1] ?? text.length;
  while (end > start && '\r\n'.includes(text[end - 1])) end--;
  return { file, line: index + 1, column: offset - start + 1, lineText: text.slice(start, end) };
}

/** Among rising offsets, the index of the last that is not past `offset`, or else 0. */
export function lastAtOrBefore(
  count: number,
  offsetAt: (index: number) => number,
  offset: number,
): number {
  let low = 0;
  for (let high = count; high - low > 1;) {
    const middle = (low + high) >>> 1;
    if (offsetAt(middle) <= offset) low = middle;
    else high = middle;
  }
  return low;
}

function lineStarts(text: string): Uint32Array {
  let starts = new Uint32Array(64);
  let count = 1;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code !== LINE_FEED && (code !== RETURN || text.charCodeAt(at + 1) === LINE_FEED)) continue;
    if (count === starts.length) {
      const filled = starts;
      (starts = new Uint32Array(2 * count)).set(filled);
    }
    starts[count++] = at + 1;
  }
  return starts.subarray(0, count);
}
