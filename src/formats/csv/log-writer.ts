import { stringify } from '#csv-stringify';
import type { Value, Variable } from '../../model/variable.js';
import type { SimulatedStep } from '../../problem/environment.js';

const RESERVED =
  /^\s*(episode|step|action|reward|terminated|truncated|allowed|(next|state)\(.*\))\s*$/is;
/** A spreadsheet would run it, or a reader would take it for missing or for a boolean. */
const MISREAD = /^\s*([=+\-@']|(\?|NA|true|false)?\s*$)/i;
/** Readers trim spaces, guess among these delimiters, and take bare control codes for damage. */
const NEEDS_QUOTES = /^\s|\s$|[;\p{Cc}]/u;
/** The sets of allowed actions can be as many as the states. */
const MOST_REMEMBERED = 10_000;

export interface LogWriterOptions {
  /** Adds a column of the actions that were allowed. */
  readonly allowed?: boolean;
}

/** Writes transitions as lines of CSV, one at a time, so that a log can be streamed. */
export class LogWriter {
  /** The first line. */
  readonly header: string;
  private readonly names: readonly string[];
  private readonly listsAllowed: boolean;
  private readonly cells = new Map<string, string>();

  constructor(variables: readonly Variable[], { allowed = false }: LogWriterOptions = {}) {
    this.names = variables.map(({ name }) => name);
    this.listsAllowed = allowed;
    const columns = [
      ...['episode', 'step'],
      ...this.names.map((name) => (RESERVED.test(name) ? `state(${name})` : name)),
      ...['action', 'reward'],
      ...this.names.map((name) => `next(${name})`),
      ...['terminated', 'truncated'],
      ...(allowed ? ['allowed'] : []),
    ];
    this.header = `${columns.map(textCell).join()}\n`;
  }

  line(transition: SimulatedStep): string {
    const { state, next, allowed = [] } = transition;
    const cells: Value[] = [transition.episode, transition.step];
    for (const name of this.names) cells.push(this.cell(state[name]));
    cells.push(this.cell(transition.action), transition.reward);
    for (const name of this.names) cells.push(this.cell(next[name]));
    cells.push(transition.terminated, transition.truncated);
    if (this.listsAllowed) {
      cells.push(this.cell(allowed.map((name) => name.replace(/[|\\]/g, '\\$&')).join('|')));
    }
    return `${cells.join()}\n`;
  }

  private cell(value: Value): Value {
    if (typeof value !== 'string') return value;
    let cell = this.cells.get(value);
    if (cell === undefined) {
      cell = textCell(value);
      if (this.cells.size < MOST_REMEMBERED) this.cells.set(value, cell);
    }
    return cell;
  }
}

function textCell(text: string): string {
  const isMisread = MISREAD.test(text) || !Number.isNaN(Number(text.replace(',', '.')));
  return stringify([[isMisread ? `'${text}` : text]], { eof: false, quoted_match: NEEDS_QUOTES });
}
