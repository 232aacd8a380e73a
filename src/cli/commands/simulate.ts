import type { Command } from 'commander';
import type { Model } from '../../model/model.js';
import type { Behaviour } from '../../policy/fixed/behaviour.js';
import { DEFAULT_EPISODES } from '../../simulation/options.js';
import type { SimulationResult } from '../../simulation/simulate.js';
import { behaviourAt, behaviourPath } from '../flags/behaviour-flag.js';
import { filePath, positiveInteger, seedNumber } from '../flags/flag-values.js';
import { JSON_OPTION, POLICY_OPTION } from '../flags/help.js';
import { addFollowingFlags, type FollowingFlags } from '../flags/planning-flags.js';
import { inputsOf, modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { checkFiles, isStandardOutput, writeOutputs } from '../output/outputs.js';
import { simulationSummary } from '../output/simulation-summary.js';
import { stoppedAfter } from '../output/wording.js';
import { policyWithin } from '../runtime/default-policy.js';
import { print, printJson, tell, warn } from '../runtime/standard-streams.js';
import { watched } from '../runtime/supervised.js';

interface Flags extends FollowingFlags {
  readonly episodes: number;
  readonly steps?: number;
  readonly seed: number;
  readonly log?: string;
  readonly json?: boolean;
}

type Run = SimulationResult & { readonly stoppedBy?: 'interrupted' | 'time-limit' };

export const EXAMPLES = [
  'simulate models/pump.json',
  'simulate models/pump.json --policy pump.policy.json --episodes 10000 --json',
  'simulate models/coffee.json --policy random --episodes 200 --steps 50 --log coffee.csv',
];

export function define(command: Command): void {
  command
    .description('run a policy, and estimate what it earns')
    .option(...POLICY_OPTION)
    .option('--episodes <count>', 'how many to run', positiveInteger, DEFAULT_EPISODES)
    .option(
      '--steps <count>',
      'the most in an episode (default: the horizon, or until rewards no longer count)',
      positiveInteger,
    )
    .option('--seed <number>', 'the same seed gives the same run', seedNumber, 0);
  addFollowingFlags(command, 'simulating', 'for planning')
    .optionsGroup('Output (- is standard output):')
    .option('--log <file>', 'write every step as CSV, for "learn"', filePath)
    .option(...JSON_OPTION);
  onModel(command, run);
}

async function run(modelFiles: ModelFiles, flags: Flags): Promise<void> {
  const { log, json, objective, discount, horizon, timeLimit, memoryLimit } = flags;
  await checkFiles([...inputsOf(modelFiles), behaviourPath(flags.policy)], { '--log': log }, json);
  const model = await modelAt(modelFiles);

  const { policy: behaviour, stoppedBy } =
    flags.policy === undefined
      ? await policyWithin(model, { objective, discount, horizon, timeLimit, memoryLimit })
      : { policy: await behaviourAt(flags.policy, model), stoppedBy: undefined };
  if (!behaviour) {
    if (json) printJson({ episodes: 0, stoppedBy });
    return tell(['Nothing was simulated. "--policy random" needs no planning.']);
  }
  const { aborted, ...result } = await runEpisodes(model, behaviour, flags);

  if (json) printJson({ ...result, stoppedBy: result.stoppedBy ?? stoppedBy });
  else (isStandardOutput(log) ? tell : print)(simulationSummary(model, behaviour, result));
  warn(result.warnings);
  if (result.cutEpisodes > (result.endlessEpisodes ?? 0)) tell(['Raise --steps to count them.']);
  if (result.stoppedBy) {
    tell([stoppedAfter(result.stoppedBy, result.episodes, flags.episodes, 'episode')]);
    process.exitCode = 2;
  }
}

async function runEpisodes(model: Model, behaviour: Behaviour, flags: Flags): Promise<Run> {
  const { episodes, steps, seed, objective, discount, horizon, timeLimit = Infinity, log } = flags;
  const { Simulation } = await import('../../simulation/simulate.js');
  const { LogWriter } = await import('../../formats/csv/log-writer.js');
  const { canList } = await import('../../problem/action-space.js');
  const allowed = !!log && model.parts.actions.some(({ when }) => when) && canList(model.parts);
  const writer = log ? new LogWriter(model.variables, { allowed }) : undefined;

  return watched(async (interruption, showProgress) => {
    const deadline = performance.now() + 1000 * timeLimit;
    const signal = {
      get aborted(): boolean {
        return interruption.aborted || (deadline < Infinity && performance.now() > deadline);
      },
    };
    const lines = writer ? [writer.header] : [];
    const simulation = new Simulation(model, behaviour, {
      ...{ episodes, steps, seed, objective, discount, horizon, signal },
      onTransition: writer && ((transition) => lines.push(writer.line(transition))),
    });
    // The file pulls the simulation along, so the log is never held in memory.
    async function* logChunks(): AsyncGenerator<string> {
      for await (const fractionDone of simulation.run()) {
        showProgress(fractionDone, 'episode', Math.round(fractionDone * episodes) + 1);
        yield lines.splice(0).join('');
      }
      yield lines.join('');
    }
    const chunks = logChunks();
    if (log) await writeOutputs([{ path: log, chunks }]);
    else while (!(await chunks.next()).done);

    const result = simulation.result();
    if (!result.aborted) return result;
    return { ...result, stoppedBy: interruption.aborted ? 'interrupted' : 'time-limit' };
  });
}
