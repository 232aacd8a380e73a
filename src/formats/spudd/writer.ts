import { listedParts } from '../../model/listing.js';
import { checkModel, type Model } from '../../model/model.js';
import { kindOf, type Variable } from '../../model/variable.js';
import { checkExpressible, checkTimeless, isSpellable } from './expressible.js';
import { withoutBrackets } from './member-names.js';
import { type ActionDiagrams, ModelDiagrams } from './model-diagrams.js';
import { TreeWriter } from './tree-writer.js';

/** The text of a SPUDD file with the same values and policy. Throws if there can be none. */
export function modelToSpudd(model: Model): string {
  checkModel(model);
  checkTimeless(model.parts);
  const parts = withoutBrackets(listedParts(model.parts));
  const { variables } = parts.signature;
  checkExpressible(parts);
  const { diagrams, actions, reward, init } = new ModelDiagrams(parts);
  const roots = actions.flatMap(({ transitions, cost }) => [
    ...transitions.map(([, probability]) => probability),
    ...cost,
  ]);
  const trees = new TreeWriter(diagrams, parts.signature, [...roots, ...reward, ...(init ?? [])]);
  const body = [
    init ? `init ${trees.writeAll('*', init, '')}` : '',
    ...actions.map((action) => actionSection(action, variables, trees)),
    `reward ${trees.writeAll('+', reward, '')}`,
  ];
  const settings = [
    `discount ${model.discount}`,
    ...(parts.horizon === undefined ? [] : [`horizon ${parts.horizon}`]),
    ...(parts.epsilon === undefined ? [] : [`tolerance ${parts.epsilon}`]),
  ];
  const comment = [model.name, model.description].flatMap(
    (text) => text?.split(/\r\n|[\n\r\u2028\u2029]/).map((line) => `// ${line}`) ?? [],
  );
  const sections = [
    comment.join('\n'),
    `(variables\n${variables.map(declaration).join('')})`,
    ...trees.definitions,
    ...body,
    settings.join('\n'),
  ];
  return `${sections.filter((section) => section !== '').join('\n\n')}\n`;
}

function declaration(variable: Variable): string {
  const values = kindOf(variable) === 'boolean' ? [true, false] : variable.values;
  return `  (${variable.name} ${values.join(' ')})\n`;
}

function actionSection(
  { name, transitions, cost }: ActionDiagrams,
  variables: readonly Variable[],
  trees: TreeWriter,
): string {
  const lines = transitions.map(
    ([variable, probability]) => `  ${variables[variable].name} ${trees.write(probability, '  ')}`,
  );
  if (cost.length > 0) lines.push(`  cost ${trees.writeAll('+', cost, '  ')}`);
  return [`action ${isSpellable(name) ? name : `"${name}"`}`, ...lines, 'endaction'].join('\n');
}
