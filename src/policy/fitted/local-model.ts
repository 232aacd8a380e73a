import { CombinationSearch } from '../../model/combinations.js';
import { stepOf } from '../../model/dependencies.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import { type ActionParts, type ModelParts, stepReader } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { finalRewardOf } from '../../model/stages.js';
import { ancestorsOf, changedBy, outcomesRead, type Step } from '../../model/step.js';
import type { Variable } from '../../model/variable.js';
import type { Combination } from '../../problem/action-space.js';
import { gatherTerms, splitTerms, type Term } from '../../problem/reward-terms.js';
import { factoringOf } from '../../problem/stepper.js';
import { LocalEffects } from './local-effects.js';
import type { Memo } from './memo.js';

/** An action with more combinations than this is searched, and not listed. */
const MOST_LISTED = 500;

export interface WeightedMemo {
  readonly weight: number;
  readonly memo: Memo;
}

/** An action, and those of its choices that do not have the first value of their slot. */
export interface Move {
  readonly action: number;
  /** Positions among the action's choices, and the value index of each. */
  readonly choices: readonly number[];
  readonly indices: readonly number[];
}

export interface LocalAction {
  /** The conjuncts of its condition, the quickest first. */
  readonly conditions: readonly Memo[];
  readonly terms: readonly WeightedMemo[];
  /** The outcomes that tie next values together, parents first. Given those, they are independent. */
  readonly shared: readonly { readonly slot: number; readonly memo: Memo }[];
  /** By variable, where it is not the usual one: the memo of its lottery. */
  readonly exceptions: ReadonlyMap<number, Memo>;
  /** By choice: its slot and value indices, and the variables, the terms and the conditions that read it. */
  readonly choices: readonly {
    readonly slot: number;
    readonly indices: readonly number[];
    readonly variables: Int32Array;
    readonly terms: readonly number[];
    readonly conditions: readonly Memo[];
  }[];
  /** Absent if they are too many. Empty if an earlier action does all the same. */
  readonly moves?: readonly Move[];
}

/**
 * A model as memos of its small parts, for looking at very many single states. Actions are described
 * by where they differ from the usual effects, and keep their choices.
 */
export class LocalModel {
  readonly signature: Signature;
  readonly effects: LocalEffects;
  /** The state variables, and then the step if formulas read it. */
  readonly variables: readonly Variable[];
  /** Present if formulas read the step: the value that it has at the end. */
  readonly lastStep?: number;
  readonly terminal?: Memo;
  readonly stateTerms: readonly WeightedMemo[];
  readonly sharedTerms: readonly WeightedMemo[];
  readonly finalTerms: readonly WeightedMemo[];
  /** By state variable: the memo of the lottery that most actions give it. */
  readonly usual: readonly Memo[];
  readonly actions: readonly LocalAction[];
  /** Of all rewards, and `terminal`. */
  readonly goalFormulas: readonly Formula[];

  /** @param parts From `withHorizon`. */
  constructor(readonly parts: ModelParts) {
    const signature = (this.signature = parts.signature);
    const effects = (this.effects = new LocalEffects(signature));
    const builder = new FormulaBuilder(signature);
    this.lastStep = stepReader(parts) && signature.sizes[signature.stepSlot!];
    const clock =
      this.lastStep === undefined
        ? []
        : [{ name: 'step', values: Array.from({ length: this.lastStep + 1 }, (_, at) => at) }];
    this.variables = [...signature.variables, ...clock];
    const termsOf = (sums: readonly Partial<Term>[]): Term[] =>
      gatherTerms(splitTerms(builder, sums));
    const memos = (terms: readonly Term[], step?: Step): WeightedMemo[] =>
      terms.map(({ weight, formula }) => ({
        weight,
        memo: effects.mean(formula, step?.effects, step && ancestorsOf(signature, step, formula)),
      }));

    const ofState = termsOf([
      { formula: parts.reward?.formula },
      ...parts.goals.map(({ weight, reward }) => ({ weight, formula: reward.formula })),
    ]);
    const ofActions = parts.actions.map(({ reward, cost }) =>
      termsOf([{ formula: reward?.formula }, { weight: -1, formula: cost?.formula }]),
    );
    const shared = commonTerms(signature, ofActions);
    const final = termsOf([{ formula: finalRewardOf(parts)?.formula }]);
    this.terminal = parts.terminal && effects.truth(parts.terminal.formula);
    this.stateTerms = memos(ofState);
    this.sharedTerms = memos([...shared].map(([formula, weight]) => ({ formula, weight })));
    this.finalTerms = memos(final);
    this.goalFormulas = [
      ...new Set([...ofState, ...final, ...ofActions.flat()].map(({ formula }) => formula)),
      ...(parts.terminal ? [parts.terminal.formula] : []),
    ];

    const stays = signature.variables.map((_, variable) =>
      effects.lottery(builder.read(variable), signature.outcomeSlot(variable)),
    );
    const steps = parts.actions.map((action) =>
      stepOf(parts, action, (variable) => builder.read(variable)),
    );
    const lotteries = steps.map((step) => this.lotteriesOf(step, builder));
    this.usual = stays.map(
      (stay, variable) =>
        majority(
          lotteries
            .map(({ own }) => own.get(variable) ?? stay)
            .filter(({ support }) => support.every((slot) => signature.targetOf(slot) < 0)),
        ) ?? stay,
    );
    const search = new CombinationSearch(builder);
    const seen = new Set<string>();
    const numbers = new Map<Memo, number>();
    const numberOf = (memo: Memo): number =>
      numbers.get(memo) ?? numbers.set(memo, numbers.size).size - 1;
    this.actions = parts.actions.map((action, index): LocalAction => {
      const { own, shared: tying } = lotteries[index];
      const effectOf = (variable: number): Memo => own.get(variable) ?? stays[variable];
      const exceptions = new Map(
        [...stays.keys()]
          .filter((at) => effectOf(at) !== this.usual[at])
          .map((at) => [at, effectOf(at)]),
      );
      const terms = memos(
        ofActions[index].filter(({ formula }) => !shared.has(formula)),
        steps[index],
      );
      const conditions = conjunctsOf(action.when?.formula)
        .map((part) => effects.truth(part))
        .sort((a, b) => a.support.length - b.support.length);
      const choices = (action.choices ?? []).map(({ slot, values }) => ({
        slot,
        indices: values.map((value) => signature.indexOfValue(slot, value)),
        variables: Int32Array.from(stays.keys()).filter((at) =>
          effectOf(at).support.includes(slot),
        ),
        terms: [...terms.keys()].filter((at) => terms[at].memo.support.includes(slot)),
        conditions: conditions.filter(({ support }) => support.includes(slot)),
      }));
      const used = [
        ...conditions,
        ...exceptions.values(),
        ...tying.map(({ memo }) => memo),
        ...terms.map(({ memo }) => memo),
      ];
      const key = `${choices.length > 0 ? index : ''} ${used.map(numberOf).join()} ${terms.map(({ weight }) => weight).join()}`;
      const moves = seen.has(key) ? [] : this.movesOf(index, action, search);
      seen.add(key);
      return { conditions, terms, shared: tying, exceptions, choices, moves };
    });
  }

  moveOf({ action, values }: Combination): Move {
    const { signature, parts } = this;
    const all = values.map((value, at) =>
      signature.indexOfValue(parts.actions[action].choices![at].slot, value),
    );
    const choices = [...all.keys()].filter((at) => all[at] !== 0);
    return { action, choices, indices: choices.map((at) => all[at]) };
  }

  combinationOf({ action, choices, indices }: Move): Combination {
    const declared = this.parts.actions[action].choices ?? [];
    return {
      action,
      values: declared.map(
        ({ slot }, at) => this.signature.variableAt(slot).values[indices[choices.indexOf(at)] ?? 0],
      ),
    };
  }

  private movesOf(
    action: number,
    { choices, when }: ActionParts,
    search: CombinationSearch,
  ): Move[] | undefined {
    if (!choices?.length) return [{ action, choices: [], indices: [] }];
    const combinations = search.find(choices, when?.formula, MOST_LISTED);
    const moves =
      combinations &&
      Array.from({ length: combinations.count }, (_, rank) =>
        this.moveOf({ action, values: combinations.at(rank) }),
      );
    return moves?.sort((a, b) => a.choices.length - b.choices.length);
  }

  private lotteriesOf(
    step: Step,
    builder: FormulaBuilder,
  ): { own: Map<number, Memo>; shared: LocalAction['shared'] } {
    const { signature, effects } = this;
    const factoring = factoringOf(signature, step);
    const own = new Map<number, Memo>();
    for (const variable of changedBy(signature, step)) {
      const slot = signature.outcomeSlot(variable);
      const summed = factoring.own.get(variable)?.slice(0, -1);
      own.set(
        variable,
        summed
          ? effects.lottery(step.effects.get(variable)!.formula, slot, step.effects, summed)
          : effects.lottery(builder.read(slot), slot),
      );
    }
    const shared = factoring.shared.map((target) => {
      const slot = signature.outcomeSlot(target);
      return { slot, memo: effects.lottery(step.effects.get(target)!.formula, slot) };
    });
    return { own, shared };
  }
}

/** The terms of the state that every action pays alike. */
function commonTerms(
  signature: Signature,
  byAction: readonly (readonly Term[])[],
): Map<Formula, number> {
  const isOfState = (formula: Formula): boolean =>
    outcomesRead(signature, formula).length === 0 && formula.lastSlot <= signature.firstInput;
  const common = new Map(
    byAction[0]
      .filter(({ formula }) => isOfState(formula))
      .map(({ formula, weight }) => [formula, weight]),
  );
  for (const terms of byAction) {
    const own = new Map(terms.map(({ formula, weight }) => [formula, weight]));
    for (const [formula, weight] of common) if (own.get(formula) !== weight) common.delete(formula);
  }
  return common;
}

function conjunctsOf(formula: Formula | undefined): Formula[] {
  if (!formula) return [];
  return formula.kind === 'binary' && formula.operator === '&&'
    ? formula.operands.flatMap(conjunctsOf)
    : [formula];
}

function majority<T>(items: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
