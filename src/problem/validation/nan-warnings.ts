import { type Diagram, ONE, ZERO } from '../../graph/diagrams.js';
import { stepOf } from '../../model/dependencies.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import { NanTests } from '../../model/nan-tests.js';
import { type Clause, clausesOf, type ModelParts, stepReader } from '../../model/parts.js';
import { Allowance } from '../../support/budget.js';
import { locate } from '../../support/errors.js';
import { UNMETERED } from '../../support/meter.js';
import { describePlace, whereIs } from './fault-at.js';
import { searchForward } from './forward-search.js';
import { conditionSites, finalSites, type Site, stateSites, stepSites } from './sites.js';
import { SymbolicFrontier } from './symbolic-frontier.js';

/** For finding the tests, and again for the states that can be reached: a few tenths of a second. */
const MOST_WORK = 1e6;

/** When a site is used: in the states that start an episode, that take a step, or that end it. */
type Moment = 'start' | 'step' | 'end';

interface Test {
  readonly site: Site;
  readonly moment: Moment;
  /** Where it is used and a NaN decides it, whether or not the start leads there. */
  readonly slots: Diagram;
}

/** A warning for each place in a model where a test of NaN decides a value in a state that matters. */
export function nanWarnings(parts: ModelParts): string[] {
  const builder = new FormulaBuilder(parts.signature);
  const tests = new NanTests(builder);
  const conditions = new Set([parts.terminal, ...parts.actions.map(({ when }) => when)]);
  const doubtOf = (clause: Clause): Formula =>
    conditions.has(clause) ? tests.inTested(clause.formula) : tests.in(clause.formula);
  if (clausesOf(parts).every((clause) => doubtOf(clause) === tests.never)) return [];

  const allowance = new Allowance(UNMETERED);
  const frontier = new SymbolicFrontier({ ...parts, invariants: undefined }, allowance);
  const { finder } = frontier;
  const { diagrams, compiler } = finder;
  const found: Test[] = [];
  allowance.attempt(MOST_WORK, () => {
    for (const [moment, site] of allSites(parts, builder)) {
      allowance.spend(1);
      const doubtful = compiler.truth(doubtOf(site.clause));
      const slots =
        doubtful === ZERO ? ZERO : diagrams.intersection(doubtful, finder.contextOf(site));
      if (slots !== ZERO) found.push({ site, moment, slots });
    }
  });
  if (found.length === 0) return [];
  diagrams.recover();

  const reached =
    parts.initial && allowance.attempt(MOST_WORK, () => reachedStates(parts, frontier));
  diagrams.recover();
  const caveat = parts.initial && !reached ? ', which the start may not reach' : '';
  const warnings = new Map<string, string>();
  for (const { site, moment, slots } of found) {
    const where = whereIs(parts, site.clause);
    const place = locate('', where);
    if (warnings.has(place)) continue;
    const example = diagrams.find(diagrams.intersection(slots, reached?.[moment] ?? ONE), Boolean);
    if (!example) continue;
    const warning =
      `${site.lead}${site.lead ? 'a' : 'A'} comparison or condition here meets NaN ` +
      `${describePlace(parts.signature, example, site.clause.formula)}${caveat}. It then counts ` +
      'as false, or as true for "not equal". Look for 0 / 0, or a log or root below 0, and guard it.';
    warnings.set(place, locate(warning, where));
  }
  return [...warnings.values()];
}

function* allSites(parts: ModelParts, builder: FormulaBuilder): Generator<[Moment, Site]> {
  for (const clause of parts.initial ?? []) yield ['start', { clause, lead: 'At the start, ' }];
  for (const site of stateSites(parts)) yield ['step', site];
  for (const site of finalSites(parts)) yield ['end', site];
  for (const action of parts.actions) {
    const step = stepOf(parts, action, (variable) => builder.read(variable));
    for (const site of [...conditionSites(action), ...stepSites(parts, action, step)])
      yield ['step', site];
  }
}

function reachedStates(parts: ModelParts, frontier: SymbolicFrontier): Record<Moment, Diagram> {
  const { finder } = frontier;
  const { diagrams } = finder;
  const present = (): Diagram => diagrams.thaw(frontier.reached());
  const start = present();
  const options = { horizon: parts.horizon ?? Infinity, keepsLayers: true };
  const { layers } = searchForward(parts, frontier, options);
  const step = stepReader(parts)
    ? layers.reduce(
        (all, it, at) => diagrams.union(all, finder.atStep(diagrams.thaw(it), at)),
        ZERO,
      )
    : diagrams.thaw(layers.at(-1)!);
  return { start, step, end: present() };
}
