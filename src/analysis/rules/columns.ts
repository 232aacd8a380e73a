import type { Variable } from '../../model/variable.js';
import type { Meter } from '../../support/meter.js';
import type { Cube } from './cube.js';
import type { Period } from './periods.js';
import { Phrases } from './phrases.js';
import { freeName, type RuleCondition, STEPS_LEFT } from './rule-table.js';

/** Turns one variable's part of a cube into a condition. */
export class Column {
  private readonly phrases: Phrases;
  /** Rules share equal conditions, since one may list a million steps. */
  private readonly known = new Map<string, RuleCondition>();

  /**
   * @param index The variable's place in a cube.
   * @param places By value: its place in the cube's set, where several share one.
   */
  constructor(
    readonly variable: Variable,
    readonly index: number,
    private readonly places?: readonly number[],
  ) {
    this.phrases = new Phrases(variable);
  }

  conditionIn(cube: Cube, meter: Meter): RuleCondition | undefined {
    const given = cube[this.index];
    if (!given) return undefined;
    meter.spend(given.length / 16);
    const key = keyOf(given);
    if (!this.known.has(key)) {
      const set = this.places ? new Uint8Array(this.places.map((place) => given[place])) : given;
      this.known.set(key, {
        variable: this.variable.name,
        values: this.variable.values.filter((_, at) => set[at]),
        text: this.phrases.text(set),
      });
    }
    return this.known.get(key);
  }
}

/** The places where a set's runs begin and end, which are few even for a wide variable. */
function keyOf(set: Uint8Array): string {
  const places: number[] = [];
  for (let at = set.indexOf(1); at >= 0; at = set.indexOf(1 - set[at], at)) places.push(at);
  return places.join();
}

/** The steps left, which a cube holds as periods, and then the state's variables. */
export function columnsOf(variables: readonly Variable[], periods: readonly Period[]): Column[] {
  const places = periods.flatMap(({ length }, period) => new Array<number>(length).fill(period));
  const steps = { name: freeName(STEPS_LEFT, variables), values: places.map((_, at) => at + 1) };
  return [
    new Column(steps, variables.length, places),
    ...variables.map((variable, index) => new Column(variable, index)),
  ];
}
