import { Registry } from '../../support/registry.js';
import { Anytime } from './anytime.js';
import { PolicyIteration } from './policy-iteration.js';
import type { SolverDefinition } from './solver.js';
import { ValueIteration } from './value-iteration.js';

const BUILT_IN = [
  {
    name: 'value-iteration',
    create: (context) => new ValueIteration(context, { from: context.options.warmStart?.value }),
  },
  {
    name: 'policy-iteration',
    takesPolicy: true,
    create: (context) => new PolicyIteration(context),
  },
  { name: 'anytime', create: (context) => new Anytime(context) },
] as const satisfies readonly SolverDefinition[];

export type Method = (typeof BUILT_IN)[number]['name'];

export const SOLVERS = new Registry<SolverDefinition>(BUILT_IN);
export const DEFAULT_METHOD: Method = 'value-iteration';
