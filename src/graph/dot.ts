import { type Meter, UNMETERED } from '../support/meter.js';
import { printable } from '../support/printable.js';
import type { Variable } from '../model/variable.js';
import type { Branch, Drawing } from './drawing.js';
import { valueList } from './value-list.js';

export interface LeafStyle {
  /** Shown as a list. */
  readonly items: readonly string[];
  readonly fill: string;
  readonly ink?: string;
  readonly doubleBorder?: boolean;
}

interface DotLabels {
  readonly variables: readonly Variable[];
  readonly leaf: (value: number) => LeafStyle;
  /** The sentences above the picture. */
  readonly caption: readonly string[];
  /** For the eye alone: long lists are shortened, and labels are set off from their edges. */
  readonly isForViewing?: boolean;
}

const LINE_WORK = 32;
const LINE_WIDTH = 26;
const MOST_LINES_VIEWED = 8;
/** Some releases of Graphviz refuse a quoted string of over 16 kB. */
const STRING_PIECE = /.{1,1500}/gsu;
const FONT = 'fontname="Helvetica"';
const STYLE = [
  `graph [${FONT}, fontsize=12, fontcolor="#444c56", bgcolor="white", pad=0.2, nodesep=0.3, ranksep=0.3];`,
  `node [${FONT}, fontsize=13, shape=box, style="rounded,filled", fillcolor="#f6f8fa", color="#57606a", height=0.36, margin="0.14,0.05"];`,
  `edge [${FONT}, fontsize=11, color="#7d8590", fontcolor="#32383f", arrowsize=0.6];`,
];

export function toDot(drawing: Drawing, labels: DotLabels, meter: Meter = UNMETERED): string {
  const { graph } = drawing;
  const maxLines = labels.isForViewing ? MOST_LINES_VIEWED : Infinity;
  const margin = labels.isForViewing ? '  ' : '';
  const lines: string[] = [];
  if (labels.caption.length > 0) {
    // A wide picture opens at its top left corner.
    lines.push(`labelloc=t; labeljust=l; label=${quote([...labels.caption, ' '])};`);
  }

  for (const [node, branches] of drawing.branches) {
    const variable = labels.variables[graph.variableOf(node)];
    lines.push(`${idOf(node)} [label=${quote([variable.name])}];`);
    for (const branch of branches) {
      meter.spend(LINE_WORK + branch.values.length);
      const target = branch.target === undefined ? `cut${node}` : idOf(branch.target);
      if (branch.target === undefined) {
        lines.push(`${target} [label="...", shape=plaintext, style="", width=0.3];`);
      }
      const label = quote(
        wrap(valueList(variable, branch.values), maxLines).map((line) => margin + line),
      );
      const dashes = isFalse(variable, branch) ? ', style=dashed' : '';
      lines.push(`${idOf(node)} -> ${target} [label=${label}${dashes}];`);
    }
  }
  for (const leaf of drawing.leaves) {
    meter.spend(LINE_WORK);
    const { items, fill, ink = 'black', doubleBorder } = labels.leaf(graph.leaves[~leaf]);
    const look = `style=filled, fillcolor="${fill}", fontcolor="${ink}"`;
    lines.push(
      `${idOf(leaf)} [label=${quote(wrap(items, maxLines))}, ${look}${doubleBorder ? ', peripheries=2' : ''}];`,
    );
  }
  return digraph(lines);
}

/** A graph of these statements, in the style of all pictures. */
export function digraph(statements: readonly string[]): string {
  return `digraph fmdp {\n${[...STYLE, ...statements].map((line) => `  ${line}\n`).join('')}}\n`;
}

export function idOf(reference: number): string {
  return reference < 0 ? `leaf${~reference}` : `node${reference}`;
}

/** Decision diagrams are drawn with a dashed edge for false, by custom. */
function isFalse(variable: Variable, { values }: Branch): boolean {
  return values.length === 1 && variable.values[values[0]] === false;
}

function wrap(items: readonly string[], maxLines: number): string[] {
  const lines = [items[0]];
  for (let index = 1; index < items.length; index++) {
    const last = lines.length - 1;
    if (lines[last].length + items[index].length + 2 <= LINE_WIDTH) {
      lines[last] += `, ${items[index]}`;
    } else if (lines.length < maxLines) {
      lines[last] += ',';
      lines.push(items[index]);
    } else {
      return [...lines, `and ${items.length - index} more`];
    }
  }
  return lines;
}

/** Graphviz reads backslash codes and HTML entities in a label, so both are escaped. */
export function quote(lines: readonly string[]): string {
  const pieces = lines.map(printable).join('\n').match(STRING_PIECE) ?? [''];
  const escape = (piece: string): string =>
    piece.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;').replaceAll('\n', '\\n');
  return pieces.map((piece) => `"${escape(piece)}"`).join(' + ');
}
