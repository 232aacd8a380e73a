import type { Diagram, Diagrams } from '../../graph/diagrams.js';
import { LEAF } from '../../graph/function-graphs.js';
import type { Signature } from '../../model/signature.js';
import type { Variable } from '../../model/variable.js';

const INDENT = '  ';
/** Some readers want every branch, but past this many the zeros would swamp the file. */
const MOST_BRANCHES_IN_FULL = 32;
/** A test of at most this many values, all ending in leaves, is written out each time. */
const LARGEST_REPEATED = 4;

/** Writes diagrams as SPUDD trees, with a `dd` for each node that is reached more than once. */
export class TreeWriter {
  /** Each `dd` section, after those that it uses. */
  readonly definitions: string[] = [];
  private readonly uses = new Map<Diagram, number>();
  private readonly names = new Map<Diagram, string>();
  private readonly prefix: string;
  private readonly mayUseSame: boolean;

  /**
   * @param variables With the names to write.
   * @param roots Every diagram that will be written, as often as it will be.
   */
  constructor(
    private readonly diagrams: Diagrams,
    private readonly signature: Signature,
    private readonly variables: readonly Variable[],
    roots: readonly Diagram[],
  ) {
    for (const root of roots) this.count(root);
    // Predefined names begin with a variable's name, so no dd may.
    const clashes = (prefix: string): boolean =>
      variables.some(({ name }) => name.startsWith(prefix) || prefix.startsWith(name));
    this.prefix = ['part', 'tree', 'node'].find((prefix) => !clashes(prefix)) ?? 'shared_part_';
    this.mayUseSame = !clashes('SAME');
  }

  write(node: Diagram, indent: string): string {
    if (this.diagrams.variableOf(node) === LEAF)
      return `(${plainDecimal(this.diagrams.valueOf(node))})`;
    const isSmall = this.childrenOf(node).length <= LARGEST_REPEATED && this.isLastTest(node);
    if (isSmall || this.uses.get(node) === 1) return this.test(node, indent);
    if (!this.names.has(node)) {
      const body = this.test(node, INDENT);
      this.names.set(node, `${this.prefix}${this.names.size + 1}`);
      this.definitions.push(`dd ${this.names.get(node)}\n${INDENT}${body}\nenddd`);
    }
    return `(${this.names.get(node)})`;
  }

  /** The transition of a variable that keeps its value, which SPUDD does not let an action omit. */
  writeSame(variable: number): string {
    const { name, values } = this.variables[variable];
    if (this.mayUseSame) return `(SAME${name})`;
    return `(${name} ${values.map((value) => `(${value} (${name}' (${value} (1))))`).join(' ')})`;
  }

  writeAll(operator: '+' | '*', nodes: readonly Diagram[], indent: string): string {
    if (nodes.length === 0) return '(0)';
    if (nodes.length === 1 && operator === '+') return this.write(nodes[0], indent);
    const inner = indent + INDENT;
    const lines = nodes.map((node) => `${inner}${this.write(node, inner)}\n`);
    return `[${operator}\n${lines.join('')}${indent}]`;
  }

  private test(node: Diagram, indent: string): string {
    const { diagrams, signature } = this;
    const slot = diagrams.variableOf(node);
    const target = signature.targetOf(slot);
    const { name, values } = this.variables[target < 0 ? slot : target];
    const inner = indent + INDENT;
    const branches = this.childrenOf(node).flatMap((child, index) => {
      if (values.length > MOST_BRANCHES_IN_FULL && child === diagrams.constant(0)) return [];
      return `(${values[index]} ${this.write(child, inner)})`;
    });
    const separator = this.isLastTest(node) ? ' ' : `\n${inner}`;
    const prime = target < 0 ? '' : "'";
    return `(${[name + prime, ...branches].join(separator)})`;
  }

  private isLastTest(node: Diagram): boolean {
    return this.childrenOf(node).every((child) => this.diagrams.variableOf(child) === LEAF);
  }

  private count(node: Diagram): void {
    if (this.diagrams.variableOf(node) === LEAF) return;
    const uses = this.uses.get(node) ?? 0;
    this.uses.set(node, uses + 1);
    if (uses === 0) for (const child of this.childrenOf(node)) this.count(child);
  }

  private childrenOf(node: Diagram): Diagram[] {
    const codes = this.signature.codes[this.diagrams.variableOf(node)];
    return codes.map((_, index) => this.diagrams.childOf(node, index));
  }
}

/** The same digits without an exponent, which SPUDD does not read. */
export function plainDecimal(number: number): string {
  const [, sign, first, rest = '', exponent] = /^(-?)(\d)(?:\.(\d+))?e(.*)/.exec(`${number}`) ?? [];
  if (exponent === undefined) return `${number}`;
  const power = Number(exponent);
  if (power > 0) return sign + first + rest.padEnd(power, '0');
  return `${sign}0.${'0'.repeat(-power - 1)}${first}${rest}`;
}
