// The flags of every command that plans.
import { type Command, Option } from 'commander';
import { DEFAULT_ENGINE, ENGINES } from '../../engines/registry.js';
import { OBJECTIVES } from '../../planning/objectives/registry.js';
import type { PlanOptions } from '../../planning/options.js';
import { SOLVERS } from '../../planning/solvers/registry.js';
import { planNumber } from './flag-values.js';

/** Leaves the group "Method" open. */
export function addProblemFlags(command: Command, epsilonMeaning: string): Command {
  return addObjectiveFlags(command, "the model's own")
    .option('--epsilon <number>', epsilonMeaning, planNumber('epsilon'))
    .optionsGroup('Method:')
    .addOption(
      new Option('--engine <name>', 'how values are stored')
        .choices(ENGINES.names)
        .default(DEFAULT_ENGINE),
    )
    .option('--all-states', 'also plan states that the start cannot reach');
}

export function methodOption(): Option {
  const meaning = 'how to plan (default: exactly, and anytime if that is out of reach)';
  return new Option('--method <name>', meaning).choices(SOLVERS.names);
}

export function seedOption(): Option {
  return new Option('--seed <number>', 'for the method anytime (default: 0)').argParser(
    planNumber('seed'),
  );
}

/** Leaves the group "Limits" open. */
export function addLimitFlags(command: Command, outcome: string = 'exit status 2'): Command {
  return command
    .optionsGroup(`Limits (these and Ctrl-C give ${outcome}):`)
    .option('--time-limit <seconds>', 'the most time', planNumber('timeLimit'))
    .option(
      '--memory-limit <MB>',
      'the most memory (default: 3/4 of what is available)',
      planNumber('memoryLimit'),
    );
}

export interface FollowingFlags extends Pick<
  PlanOptions,
  'objective' | 'discount' | 'horizon' | 'timeLimit' | 'memoryLimit'
> {
  readonly policy?: string;
}

/** For a command that follows a policy, and plans one if it is given none. */
export function addFollowingFlags(command: Command, work: string, memoryUse: string): Command {
  return addObjectiveFlags(command, "the policy's and the model's own")
    .optionsGroup('Limits (these and Ctrl-C give the result so far, and exit status 2):')
    .option('--time-limit <seconds>', `for planning, and for ${work}`, planNumber('timeLimit'))
    .option('--memory-limit <MB>', memoryUse, planNumber('memoryLimit'));
}

function addObjectiveFlags(command: Command, replaced: string): Command {
  return command
    .optionsGroup(`Problem (these replace ${replaced}):`)
    .addOption(new Option('--objective <name>', 'what is maximised').choices(OBJECTIVES.names))
    .option('--discount <number>', 'from 0 to 1', planNumber('discount'))
    .option('--horizon <steps>', 'the steps that count', planNumber('horizon'));
}
