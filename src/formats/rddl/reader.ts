import { type FmdpError, locate, ModelError } from '../../support/errors.js';
import { Mistakes } from '../../support/mistakes.js';
import type { Range } from '../../model/interval.js';
import type { ModelParts } from '../../model/parts.js';
import type { Model } from '../../model/model.js';
import type { Source } from '../../support/source.js';
import { buildModel, type HorizonOption } from '../../problem/validation/build-model.js';
import { checkSetting, withinStack } from '../checks.js';
import { Assembly } from './assembly.js';
import { chooseBlocks, type Warn } from './blocks.js';
import { type Bounds, listFluents, statedRanges, withRanges } from './ground-fluents.js';
import { type GroundFluent, Grounder } from './grounder.js';
import { TooManyToList } from './joint-actions.js';
import { parseRddl } from './parser.js';
import { withReachedBounds } from './reached-bounds.js';
import { checkSections, groundConditions } from './sections.js';
import { Vocabulary } from './vocabulary.js';

export interface RddlOptions {
  /** Of RDDL's integer fluents, by name: `stock` for all of its objects, or `stock(a)` for one. */
  readonly bounds?: Bounds;
  /** Which one to read, where RDDL has several. */
  readonly instance?: string;
}

/** The blocks may be spread over the sources in any way. */
export function readRddlModel(
  sources: readonly Source[],
  options: RddlOptions & HorizonOption,
): Model {
  return Mistakes.collect((mistakes) => read(sources, options, mistakes));
}

/** Syntax, then names and types, then numbers: each needs those before it to be right. */
function read(
  sources: readonly Source[],
  options: RddlOptions & HorizonOption,
  mistakes: Mistakes,
): Model | undefined {
  const warnings: string[] = [];
  const warn: Warn = (text, origin) => void warnings.push(locate(text, origin));
  const blocks = sources.flatMap((source) => mistakes.attempt(() => parseRddl(source)) ?? []);
  mistakes.throwIfAny();
  const chosen = chooseBlocks(blocks, options.instance, warn);
  const { domain, nonFluents, instance } = chosen;
  const objects = [...domain.objects, ...(nonFluents?.objects ?? []), ...instance.objects];
  const vocabulary = new Vocabulary(domain.types, objects, domain.fluents, mistakes);
  const constants = vocabulary.values(
    [...(nonFluents?.values ?? []), ...instance.values],
    'non-fluent',
    warn,
  );
  const start = vocabulary.values(instance.start, 'state-fluent', warn);
  const { horizon, discount } = instance;
  const settings = {
    horizon:
      horizon && horizon.value !== Infinity
        ? mistakes.attempt(() => checkSetting('horizon', horizon.value, horizon))
        : undefined,
    discount: discount
      ? mistakes.attempt(() => checkSetting('discount', discount.value, discount))
      : 1,
    discountOrigin: { source: instance.source, offset: (discount ?? instance).offset },
  };

  const listed = listFluents(vocabulary);
  const grounderOf = (fluents: readonly GroundFluent[]): Grounder =>
    new Grounder(vocabulary, constants, fluents).defineAll(domain.cpfs, mistakes);
  const unbounded = grounderOf(listed);
  checkSections(unbounded, chosen, mistakes);
  mistakes.throwIfAny();

  const { name, source } = instance;
  const assemble = (ranges: ReadonlyMap<string, Range>): [ModelParts, Assembly] => {
    const fluents = withRanges(listed, ranges);
    const known = { name, file: source.file, definitions: new Map(), goals: [], ...settings };
    return listedOrFactored((isFactored) => {
      const assembly = new Assembly(grounderOf(fluents), chosen, fluents, isFactored);
      return [{ ...known, ...assembly.parts(start) }, assembly];
    });
  };
  const [parts, assembly] = withinStack(domain, () => {
    const stated = statedRanges(listed, options.bounds ?? {}, () =>
      groundConditions(unbounded, chosen),
    );
    // A shorter horizon keeps the bounds, so that policies fit the model with and without it.
    const horizon = Math.max(settings.horizon ?? 0, options.horizonInUse ?? 0) || undefined;
    const partsWithin = (ranges: ReadonlyMap<string, Range>): ModelParts => ({
      ...assemble(ranges)[0],
      horizon,
    });
    return assemble(withReachedBounds(listed, stated, start, partsWithin));
  });
  try {
    return buildModel(parts, warnings, undefined, options);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    for (const mistake of asWritten(error, assembly.wrongChances())) mistakes.add(mistake);
    return undefined;
  }
}

/** Each listed action has formulas of its own, which are far simpler than those that serve them all. */
function listedOrFactored<T>(assemble: (isFactored: boolean) => T): T {
  try {
    return assemble(false);
  } catch (error) {
    if (error instanceof TooManyToList) return assemble(true);
    throw error;
  }
}

/** One mistake for each place in the text, where the model has one for each object and action. */
function asWritten(error: ModelError, wrongChances: readonly ModelError[]): FmdpError[] {
  // The model's checks see chance only after it is mixed, and so cannot show the wrong number.
  const found = [error, ...error.others].filter(
    ({ reason }) => wrongChances.length === 0 || !/probabilit/.test(reason),
  );
  const byPlace = new Map<string, FmdpError>();
  for (const mistake of [...wrongChances, ...found]) {
    const place = `${mistake.file}:${mistake.line}:${mistake.column}`;
    if (!byPlace.has(place)) byPlace.set(place, Object.assign(mistake, { others: [] }));
  }
  return [...byPlace.values()];
}
