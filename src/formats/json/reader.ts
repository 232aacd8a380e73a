import type { Model } from '../../model/model.js';
import type { ModelParts } from '../../model/parts.js';
import { buildModel } from '../../problem/validation/build-model.js';
import { ModelError } from '../../support/errors.js';
import { Mistakes } from '../../support/mistakes.js';
import type { Source } from '../../support/source.js';
import { checkSetting } from '../checks.js';
import { declareNames } from './declarations.js';
import {
  type JsonNode,
  memberOf,
  numberOf,
  originOf,
  parseJson,
  readFields,
  textOf,
  typeError,
} from './document.js';
import { SectionReader } from './sections.js';

const VERSION = 1;

const REQUIRED_KEYS = ['variables', 'actions'] as const;
const OPTIONAL_KEYS = [
  ...(['$schema', 'version', 'name', 'description', 'draws', 'define', 'dynamics'] as const),
  ...(['reward', 'goals', 'terminal', 'initial', 'discount', 'horizon', 'epsilon'] as const),
];

export function readJsonModel(source: Source): Model {
  const mistakes = new Mistakes();
  const parts = mistakes.attempt(() => readParts(source, mistakes));
  if (!parts) mistakes.throwIfAny();
  return buildModel(parts!, [], mistakes);
}

/** Undefined if the mistakes leave nothing more to check. */
function readParts(source: Source, mistakes: Mistakes): ModelParts | undefined {
  const note = (mistake: ModelError): void => mistakes.add(mistake);
  const root = parseJson(source, note);
  checkKindAndVersion(root);
  const { fields, strays } = readFields(root, 'The model', REQUIRED_KEYS, OPTIONAL_KEYS, note);
  const [, name, description] = (['$schema', 'name', 'description'] as const).map((key) =>
    mistakes.attempt(() => textOf(fields[key], `"${key}"`)),
  );
  const [discount, horizon, epsilon] = (['discount', 'horizon', 'epsilon'] as const).map((key) => {
    const node = fields[key];
    return node && mistakes.attempt(() => checkSetting(key, numberOf(node, `The ${key}`), node));
  });
  const names = declareNames(fields, strays, mistakes);
  if (!names) return undefined;
  const sections = new SectionReader(names, mistakes);
  const dynamics = sections.effects(fields.dynamics, '"dynamics"');
  return {
    name,
    description,
    file: source.file,
    signature: names.signature,
    dynamics: dynamics.effects,
    actions: sections.actions(fields.actions),
    reward: sections.ofState(fields.reward, 'The model\'s "reward"'),
    goals: sections.goals(fields.goals),
    terminal: sections.guard(fields.terminal, '"terminal"', !strays.length && dynamics.isWhole, 0),
    initial: fields.initial && sections.initial(fields.initial),
    definitions: sections.formulas.definitions(),
    // With a horizon that could not be read, a discount of 1 is no further mistake.
    discount: fields.horizon && horizon === undefined ? undefined : discount,
    discountOrigin: fields.discount && originOf(fields.discount),
    horizon,
    epsilon,
  };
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
