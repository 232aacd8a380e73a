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
}

/** Where something was written. Lines are counted only when an error needs them. */
export interface Origin {
  readonly source: Source;
  readonly offset: number;
}

export function placeOf({ source, offset }: Origin): Place {
  const lineEnding = /\r\n|\n|\r/g;
  let line = 1;
  let start = 0;
  let ending = lineEnding.exec(source.text);
  while (ending && lineEnding.lastIndex <= offset) {
    line++;
    start = lineEnding.lastIndex;
    ending = lineEnding.exec(source.text);
  }
  const lineText = source.text.slice(start, ending?.index);
  return { file: source.file, line, column: offset - start + 1, lineText };
}
