import { listedParts } from '../../model/listing.js';
import { checkModel, type Model } from '../../model/model.js';
import { kindOf, type Variable } from '../../model/variable.js';
import { withFiniteRewards } from '../../problem/finite-rewards.js';
import { checkExpressible, checkTimeless, faultNote } from './expressible.js';
import { type ActionDiagrams, ModelDiagrams } from './model-diagrams.js';
import { writtenNames } from './names.js';
import { plainDecimal, TreeWriter } from './tree-writer.js';

/** The text of a SPUDD file with the same values and policy. Throws if there can be none. */
export function modelToSpudd(model: Model): string {
  checkModel(model);
  checkTimeless(model.parts);
  const parts = withFiniteRewards(listedParts(model.parts));
  checkExpressible(parts);
  const caveat = faultNote(model.parts);
  const { diagrams, actions, reward, init } = new ModelDiagrams(parts);
  const roots = actions.flatMap(({ transitions, cost }) => [
    ...transitions.map(([, probability]) => probability),
    ...cost,
  ]);
  const names = writtenNames(
    model.variables,
    parts.actions.map(({ name }) => name),
  );
  const trees = new TreeWriter(diagrams, parts.signature, names.variables, [
    ...roots,
    ...reward,
    ...(init ?? []),
  ]);
  const body = [
    init ? `init ${trees.writeAll('*', init, '')}` : '',
    ...actions.map((action, at) =>
      actionSection(names.actions[at], action, names.variables, trees),
    ),
    `reward ${trees.writeAll('+', reward, '')}`,
  ];
  const settings = [
    `discount ${plainDecimal(model.discount)}`,
    ...(parts.horizon === undefined ? [] : [`horizon ${parts.horizon}`]),
    // SPUDD wants a horizon or a tolerance.
    ...(parts.horizon !== undefined && parts.epsilon === undefined
      ? []
      : [`tolerance ${plainDecimal(model.epsilon)}`]),
  ];
  const comment = [model.name, model.description, caveat].flatMap(
    (text) => text?.split(/\r\n|[\n\r\u2028\u2029]/).map((line) => `// ${line}`) ?? [],
  );
  const sections = [
    comment.join('\n'),
    `(variables\n${names.variables.map(declaration).join('')})`,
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
  name: string,
  { transitions, cost }: ActionDiagrams,
  variables: readonly Variable[],
  trees: TreeWriter,
): string {
  const changes = new Map(transitions);
  const lines = variables.map((variable, at) => {
    const tree = changes.has(at) ? trees.write(changes.get(at)!, '  ') : trees.writeSame(at);
    return `  ${variable.name} ${tree}`;
  });
  if (cost.length > 0) lines.push(`  cost ${trees.writeAll('+', cost, '  ')}`);
  return [`action ${name}`, ...lines, 'endaction'].join('\n');
}
