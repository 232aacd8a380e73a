import type { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import type { ParameterValue } from '../../model/parts.js';
import { FAMILY_ARGUMENTS, type FamilyName, nearestAmong } from '../../probability/families.js';
import { ModelError } from '../../support/errors.js';
import { counted } from '../../support/numbers.js';
import type { Origin } from '../../support/source.js';
import { listRange } from '../../support/suggestion.js';
import { quote } from '../checks.js';
import { entriesOf, type JsonNode, memberOf, originOf, typeError } from './document.js';
import { areRead, type Expectation, NUMBER, type Reading } from './expectation.js';
import type { ExpressionReader } from './expression-reader.js';
import type { Expression } from './expression.js';
import { describeScope } from './indexing.js';
import { asNumber, isList, isTable } from './parameters.js';
import { mixedBranches } from './type-faults.js';

export const ENDINGS = ['chance', ...(Object.keys(FAMILY_ARGUMENTS) as FamilyName[])] as const;
type Ending = (typeof ENDINGS)[number];

const LIST = 'a list with a probability for each value';

/** What endings need of the reader of formulas, which in turn calls this one. */
interface Reader {
  read(node: JsonNode, expected: Expectation): Reading;
  parse(text: string, expected: Expectation, origin: Origin): Expression | undefined;
  /** The value of an object's only key. */
  fieldOf(node: JsonNode, key: Ending): JsonNode;
}

/** Reads the random endings of an effect: `chance` in its three forms, and the named distributions. */
export class EndingReader {
  constructor(
    private readonly builder: FormulaBuilder,
    private readonly expressions: ExpressionReader,
    private readonly reader: Reader,
  ) {}

  /** @param definition The one that is being read, if any. */
  read(key: Ending, node: JsonNode, expected: Expectation, definition?: string): Reading {
    const body = this.reader.fieldOf(node, key);
    if (!expected.outcome) return this.expressions.refuse(placeError(key, definition, node));
    if (key !== 'chance') return this.distribution(key, body, expected, node);
    if (Array.isArray(body.value)) {
      return this.listed(
        body.value.map((item) => this.reader.read(item, NUMBER)),
        'This list',
        expected,
        node,
      );
    }
    const { expressions } = this;
    const written =
      typeof body.value === 'string' ? expressions.parse(body.value, NUMBER, body) : undefined;
    if (written && expressions.indexing.isData(written)) {
      return expressions.indexing.lookUp(written, body, (row, subject) =>
        this.row(row, subject, expected, node),
      );
    }
    if (expected.mayBeBoolean && isFormula(body))
      return this.coin(this.reader.read(body, NUMBER), node);
    if (body.value instanceof Map) return this.table(body, expected, node);
    return expressions.refuse(
      typeError(
        body,
        'Unless the variable is a boolean, "chance"',
        `{ outcome: probability } or ${LIST}`,
      ),
    );
  }

  private distribution(
    family: FamilyName,
    body: JsonNode,
    { type, owner }: Expectation,
    node: JsonNode,
  ): Reading {
    const { expressions } = this;
    if (type === 'label') {
      return expressions.refuse(
        new ModelError(`"${family}" gives numbers, but ${owner} takes labels. Use "chance".`, node),
      );
    }
    const names = FAMILY_ARGUMENTS[family];
    const items = Array.isArray(body.value) ? body.value : [body];
    if (items.length !== names.length) {
      const form =
        names.length === 1 ? `one ${names[0]}` : `a list of ${names.length}: [${names.join(', ')}]`;
      return expressions.refuse(new ModelError(`"${family}" takes ${form}.`, body));
    }
    const operands = items.map((item) => this.reader.read(item, NUMBER));
    return areRead(operands)
      ? this.builder.distribution(family, operands, originOf(node))
      : undefined;
  }

  private coin(probability: Reading, node: JsonNode): Reading {
    const { builder } = this;
    if (!probability) return undefined;
    const rest = builder.binary('+', [builder.number(1), builder.unary('negate', probability)]);
    return this.chance([builder.number(1), builder.number(0)], [probability, rest], node);
  }

  /** Probabilities from the parameters: a list, an object by value, or for a boolean one number. */
  private row(
    row: ParameterValue,
    subject: string,
    expected: Expectation,
    node: JsonNode,
  ): Reading {
    const { builder, expressions } = this;
    if (!isTable(row) && typeof asNumber(row) !== 'string' && expected.mayBeBoolean)
      return this.coin(builder.number(Number(row)), node);
    const items = isTable(row) ? Object.values(row).map(asNumber) : [''];
    if (items.some((item) => typeof item !== 'number' && typeof item !== 'boolean')) {
      return expressions.refuse(
        new ModelError(`Here "chance" takes ${LIST}, and ${subject} is not one.`, node),
      );
    }
    const probabilities = items.map((item) => builder.number(Number(item)));
    if (isList(row)) return this.listed(probabilities, subject, expected, node);
    const place = { ...originOf(node), isBare: true };
    return this.chance(
      Object.keys(row).map((key) => this.outcome(key, expected.outcome!, place)),
      probabilities,
      node,
    );
  }

  private listed(
    probabilities: readonly Reading[],
    subject: string,
    expected: Expectation,
    node: JsonNode,
  ): Reading {
    const { builder, expressions } = this;
    // A definition that nothing uses has no target.
    const values = expected.values ?? [...probabilities.keys()];
    if (values.length !== probabilities.length) {
      const fault = `${subject} has ${counted(probabilities.length, 'probability', 'probabilities')}${describeScope(expressions.scope)}`;
      return expressions.refuse(
        new ModelError(
          `${fault}, but needs one for each of the ${values.length} values ${listRange(values)}.`,
          node,
        ),
      );
    }
    const outcomes = values.map((value) =>
      typeof value === 'string' ? builder.label(value) : builder.number(Number(value)),
    );
    return this.chance(outcomes, probabilities, node);
  }

  private table(body: JsonNode, expected: Expectation, node: JsonNode): Reading {
    const values: Reading[] = [];
    const probabilities: Reading[] = [];
    const isRounded =
      typeof expected.values?.[0] === 'number' && body.source.isDistributionAt?.(body.offset);
    const nearest = isRounded ? nearestAmong(expected.values as number[]) : undefined;
    for (const entry of entriesOf(body, '"chance"')) {
      const value = this.outcome(entry.key, expected.outcome!, entry);
      values.push(
        nearest && value?.kind === 'constant' ? this.builder.number(nearest(value.value)) : value,
      );
      probabilities.push(this.reader.read(entry.node, NUMBER));
    }
    return this.chance(values, probabilities, node, body);
  }

  private outcome(text: string, expected: Expectation, origin: Origin): Reading {
    const written = this.reader.parse(text, expected, origin);
    return written && this.expressions.read(written, expected, origin);
  }

  private chance(
    values: readonly Reading[],
    probabilities: readonly Reading[],
    node: JsonNode,
    body: JsonNode = node,
  ): Reading {
    if (!areRead(values) || !areRead(probabilities)) return undefined;
    const fault =
      values.length === 0
        ? new ModelError('"chance" needs at least one outcome.', body)
        : mixedBranches(values, node);
    if (fault) return this.expressions.refuse(fault);
    const outcomes = (values as readonly Formula[]).map((value, at) => ({
      value,
      probability: probabilities[at],
    }));
    return this.builder.chance(outcomes, originOf(node));
  }
}

/** Tells the probability of true from a table of outcomes. */
function isFormula(node: JsonNode): boolean {
  if (!(node.value instanceof Map)) return true;
  const has = (key: string): boolean => memberOf(node, key) !== undefined;
  return (has('if') && (has('then') || has('else'))) || (has('switch') && has('cases'));
}

function placeError(key: Ending, definition: string | undefined, origin: Origin): ModelError {
  const fault =
    definition === undefined
      ? 'A single value is needed here'
      : `The definition ${quote(definition)} is used where a single value is needed`;
  return new ModelError(
    `${fault}, and "${key}" can only end an effect. To compute with chance, declare a draw.`,
    origin,
  );
}
