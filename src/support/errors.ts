import { type Origin, type Place, placeOf } from './source.js';

/** Where a mistake is, as far as that is known. */
export type Whereabouts = Origin | { readonly file?: string };

/** A mistake in what the user gave. Any other error is a fault of the library. */
export class FmdpError extends Error {
  override name = 'FmdpError';
  /** What is wrong and what was expected, without the position. */
  readonly reason: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The text of that line. */
  readonly lineText?: string;
  /** Further mistakes that were found in the same input. */
  readonly others: readonly FmdpError[] = [];

  constructor(reason: string, where: Whereabouts = {}) {
    super(locate(reason, where));
    const place = resolve(where);
    this.reason = reason;
    this.file = place.file;
    this.line = place.line;
    this.column = place.column;
    this.lineText = place.lineText;
  }
}

/** A model that cannot be read, planned or written. */
export class ModelError extends FmdpError {
  override name = 'ModelError';
  /** @internal Set for a rule or a condition, which is written apart from its model. */
  declare isApart?: true;
}

/** A saved policy that cannot be read. */
export class PolicyError extends FmdpError {
  override name = 'PolicyError';
}

/** A question that has no answer, such as one about an unknown or unplanned state. */
export class QueryError extends FmdpError {
  override name = 'QueryError';
}

/** An option with a value that it cannot take. */
export class OptionError extends FmdpError {
  override name = 'OptionError';
}

/** Puts `file:line:column: ` before a message. */
export function locate(message: string, where: Whereabouts = {}): string {
  const keyPath = 'source' in where && where.source.keyPathAt?.(where.offset);
  if (keyPath) return `${keyPath}: ${message}`;
  const { file, line, column } = resolve(where);
  if (line === undefined) return file === undefined ? message : `${file}: ${message}`;
  if (file === undefined) return `line ${line}, column ${column}: ${message}`;
  return `${file}:${line}:${column}: ${message}`;
}

function resolve(where: Whereabouts): Partial<Place> {
  if (!('source' in where)) return where;
  return where.source.keyPathAt ? {} : placeOf(where);
}

/** For a reward of minus infinity, which other tools take for an action that is not allowed. */
export const NO_INFINITY = 'Numbers must be finite. To forbid an action, give it a "when".';
