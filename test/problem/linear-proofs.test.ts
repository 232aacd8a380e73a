import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Evaluator } from '../../src/model/evaluator.js';
import { FormulaBuilder } from '../../src/model/formula-builder.js';
import type { Formula } from '../../src/model/formula.js';
import { Signature } from '../../src/model/signature.js';
import { forEachState } from '../../src/model/state-space.js';
import { LinearProofs } from '../../src/problem/validation/linear-proofs.js';
import { QuickProofs } from '../../src/problem/validation/quick-proofs.js';
import { checkProperty, NO_TIME_LIMIT } from '../support/check-property.js';

const upTo = (name: string, max: number, min = 0) => ({
  name,
  values: Array.from({ length: max - min + 1 }, (_, at) => min + at),
});
const signature = new Signature([upTo('x', 4), upTo('y', 3, -1)], [upTo('d', 4)]);
const f = new FormulaBuilder(signature);
const DRAW = signature.outcomeSlot(2);
const [x, y, d] = [0, 1, DRAW].map((slot) => f.read(slot));
const minus = (a: Formula, b: Formula) => f.binary('+', [a, f.unary('negate', b)]);

function proofsOf(effect: Formula, when: Formula, draw: Formula) {
  const quick = new QuickProofs(signature);
  const slot = signature.outcomeSlot(0);
  const premises = { facts: [[when, true] as const], effects: new Map([[2, { formula: draw }]]) };
  return {
    byRanges: quick.isValidEffect(effect, slot),
    isLinear: new LinearProofs(signature, quick).isValidEffect(effect, slot, premises),
  };
}

const binomial = (count: Formula) => f.distribution('binomial', [count, f.number(0.5)]);

describe('linear proofs', NO_TIME_LIMIT, () => {
  const [zero, one] = [f.number(0), f.number(1)];
  const stocked = f.binary('+', [x, y]);
  const fits = f.binary('&&', [f.binary('>=', [y, zero]), f.binary('<=', [stocked, f.number(4)])]);

  it.each([
    ['a guarded step down', f.if(f.binary('>', [x, zero]), minus(x, one), x), one],
    ['a count less a binomial of it', minus(x, d), one],
    ['sales from a stock', minus(stocked, f.binary('min', [stocked, d])), fits],
    ['a step by a truth value', minus(x, f.binary('!=', [x, zero])), one],
    ['a distance', minus(f.unary('abs', minus(x, d)), minus(x, d)), one],
  ])('show %s to be in range', (_, effect, when) => {
    expect(proofsOf(effect, when, binomial(x))).toEqual({ byRanges: false, isLinear: true });
  });

  it('show nothing that trying all values refutes', () => {
    const formulas = (leaves: Formula[]) =>
      fc.letrec<{ any: Formula }>((tie) => ({
        any: fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom(...leaves, ...leaves, ...[-1, 0, 1, 2, 0.5].map((n) => f.number(n))),
          fc
            .tuple(fc.constantFrom('negate', 'abs', '!', 'floor'), tie('any'))
            .map(([operator, a]) => f.unary(operator, a)),
          fc
            .tuple(fc.constantFrom('+', '+', '*', 'min', 'max'), tie('any'), tie('any'))
            .map(([operator, a, b]) => f.binary(operator, [a, b])),
          fc
            .tuple(
              fc.constantFrom('<', '<=', '>', '>=', '==', '!=', '&&', '||'),
              tie('any'),
              tie('any'),
            )
            .map(([operator, a, b]) => f.binary(operator, [a, b])),
          fc.tuple(tie('any'), tie('any'), tie('any')).map((parts) => f.if(...parts)),
        ),
      })).any;
    const draws = fc.constantFrom(
      binomial(x),
      binomial(f.unary('abs', y)),
      f.binary('max', [x, y]),
    );
    const evaluator = new Evaluator(signature);
    let proven = 0;
    checkProperty(5000, fc.tuple(formulas([x, y, d]), formulas([x, y]), draws), (given) => {
      const [effect, when, draw] = given;
      const { byRanges, isLinear } = proofsOf(effect, when, draw);
      if (byRanges || !isLinear) return;
      proven++;
      forEachState(signature.space.sizes, (state) => {
        evaluator.load(state);
        for (const index of evaluator.holds(when) ? evaluator.lottery(draw, DRAW).indices : []) {
          evaluator.set(DRAW, index);
          expect(signature.codes[0]).toContain(evaluator.value(effect) + 0);
        }
        return true;
      });
    });
    expect(proven).toBeGreaterThan(100);
  });
});
