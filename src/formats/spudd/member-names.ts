import type { ModelParts } from '../../model/parts.js';
import { Signature } from '../../model/signature.js';

/**
 * SPUDD has no brackets in names, so `cell[2,north]` becomes `cell_2_north`. If two names would then
 * be the same, none changes.
 */
export function withoutBrackets(parts: ModelParts): ModelParts {
  const { variables, draws, labels } = parts.signature;
  const renamed = variables.map(({ name, values }) => ({
    name: name.replace(/\[(.+)\]$/, (_, indices: string) => `_${indices.replaceAll(',', '_')}`),
    values,
  }));
  const isChanged = renamed.some(({ name }, at) => name !== variables[at].name);
  if (!isChanged || new Set(renamed.map(({ name }) => name)).size < variables.length) return parts;
  return { ...parts, signature: new Signature(renamed, draws, { labels }) };
}
