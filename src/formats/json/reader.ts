import { OBJECTIVE_NAMES, type ObjectiveName } from '../../model/objective.js';
import type { Model } from '../../model/model.js';
import type { ModelParts } from '../../model/parts.js';
import { checkStepCount } from '../../model/stages.js';
import { buildModel, type HorizonOption } from '../../problem/validation/build-model.js';
import { locate, ModelError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { Mistakes } from '../../support/mistakes.js';
import type { Source } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import { checkSetting, quote } from '../checks.js';
import { Constants } from './constants.js';
import { declareNames } from './declarations.js';
import {
  type JsonNode,
  memberOf,
  originOf,
  parseJson,
  readFields,
  textOf,
  typeError,
} from './document.js';
import { STEP } from './names.js';
import { type ParameterOptions, readParameters, withReplacements } from './parameters.js';
import { SectionReader } from './sections.js';

const VERSION = 1;

const REQUIRED_KEYS = ['variables', 'actions'] as const;
const OPTIONAL_KEYS = [
  ...([
    '$schema',
    'version',
    'name',
    'description',
    'parameters',
    'draws',
    'define',
    'dynamics',
  ] as const),
  ...([
    'reward',
    'goals',
    'terminal',
    'finalReward',
    'initial',
    'objective',
    'discount',
    'horizon',
    'epsilon',
  ] as const),
];

export function readJsonModel(
  source: Source,
  options: ParameterOptions & HorizonOption = {},
): Model {
  const mistakes = new Mistakes();
  const warnings: string[] = [];
  const parts = mistakes.attempt(() => readParts(source, options, mistakes, warnings));
  if (!parts) mistakes.throwIfAny();
  return buildModel(parts!, warnings, mistakes, options);
}

/** Undefined if the mistakes leave nothing more to check. */
function readParts(
  source: Source,
  options: ParameterOptions,
  mistakes: Mistakes,
  warnings: string[],
): ModelParts | undefined {
  const note = (mistake: ModelError): void => mistakes.add(mistake);
  const root = parseJson(source, note);
  checkKindAndVersion(root);
  const { fields, strays } = readFields(root, 'The model', REQUIRED_KEYS, OPTIONAL_KEYS, note);
  const [, name, description] = (['$schema', 'name', 'description'] as const).map((key) =>
    mistakes.attempt(() => textOf(fields[key], `"${key}"`)),
  );
  const own = readParameters(fields.parameters, '"parameters"');
  const parameters = withReplacements(own, options.parameters, source.file);
  const constants = new Constants(parameters, mistakes);
  const [discount, horizon, epsilon] = (['discount', 'horizon', 'epsilon'] as const).map((key) => {
    const node = fields[key];
    const value = node && constants.number(node, `The ${key}`);
    return value === undefined
      ? undefined
      : mistakes.attempt(() => checkSetting(key, value, node!));
  });
  const stepCount = source.text.includes(STEP)
    ? Math.min(horizon ?? 1, LIMITS.domainSize)
    : undefined;
  const declarations = declareNames(fields, strays, constants, stepCount, mistakes);
  if (!declarations) return undefined;
  const { names } = declarations;
  const sections = new SectionReader(declarations, constants, mistakes);
  const dynamics = sections.effects(fields.dynamics, '"dynamics"', new Map());
  const parts = {
    name,
    description,
    file: source.file,
    signature: names.signature,
    parameters,
    dynamics: dynamics.effects,
    actions: sections.actions(fields.actions, dynamics.effects),
    reward: sections.ofState(fields.reward, 'The model\'s "reward"'),
    goals: sections.goals(fields.goals),
    terminal: sections.guard(fields.terminal, '"terminal"', !strays.length && dynamics.isWhole, 0),
    finalReward: sections.ofState(fields.finalReward, '"finalReward"'),
    initial: fields.initial && sections.initial(fields.initial),
    definitions: sections.formulas.definitions(),
    objective: mistakes.attempt(() => objectiveIn(fields.objective)),
    // With a horizon that could not be read, a discount of 1 is no further mistake.
    discount: fields.horizon && horizon === undefined ? undefined : discount,
    discountOrigin: fields.discount && originOf(fields.discount),
    horizon,
    epsilon,
  };
  for (const [character, origin] of sections.formulas.expressions.absentCharacters) {
    warnings.push(
      locate(`No map has the character ${quote(character)}, so this never matches.`, origin),
    );
  }
  const { signature, isStepRead } = names;
  if (isStepRead) checkStepCount(horizon ?? 1, fields.horizon);
  return isStepRead || stepCount === undefined
    ? parts
    : { ...parts, signature: signature.withInputs({ choices: signature.choices }) };
}

function objectiveIn(node: JsonNode | undefined): ObjectiveName | undefined {
  const text = textOf(node, '"objective"');
  const objective = OBJECTIVE_NAMES.find((name) => name === text);
  if (objective || text === undefined) return objective;
  throw new ModelError(
    `Unknown objective ${quote(text)}. ${suggest(text, OBJECTIVE_NAMES)}`,
    originOf(node!),
  );
}

/** Comes before the keys are checked, since another kind or version of file has other keys. */
function checkKindAndVersion(root: JsonNode): void {
  if (memberOf(root, 'format')?.value === 'fmdp-plan-policy') {
    throw new ModelError(
      'This is a saved policy, not a model. Ask it with "query", or give the model instead.',
      { file: root.source.file },
    );
  }
  const version = memberOf(root, 'version');
  if (!version || version.value === VERSION) return;
  if (typeof version.value !== 'number' || version.value < VERSION) {
    throw typeError(version, '"version"', `the number ${VERSION}`);
  }
  throw new ModelError(
    `This model has format version ${version.value}, which is newer than version ${VERSION}, ` +
      'the one that this fmdp-plan reads. Upgrade fmdp-plan.',
    version,
  );
}
