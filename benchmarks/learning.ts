import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Command } from 'commander';
import { parseModel } from '../src/formats/parse-model.js';
import { type AgentName, AGENTS } from '../src/learning/agents.js';
import { learn } from '../src/learning/learn.js';
import { plan } from '../src/planning/plan.js';
import { Simulator } from '../src/simulation/simulator.js';
import { markdownTable } from './markdown-table.js';
import { median } from './measure.js';
import { typedPath } from './plan-command.js';
import { policyValues } from './policy-values.js';

const list = (text: string): string[] => text.split(',');
const program = new Command('npm run bench:learning --')
  .description(
    'Scores learned policies: the exact value over all states, from 0 for acting at random to 1 for the optimum.',
  )
  .argument('<models...>', 'discounted models that are small enough to list')
  .option('--agents <names>', 'separated by commas', list, [...AGENTS])
  .option('--steps <counts>', 'separated by commas', list, ['4000'])
  .option('--seeds <numbers>', 'separated by commas', list, ['1', '2', '3'])
  .parse();
const { agents, steps, seeds } = program.opts<{
  agents: AgentName[];
  steps: string[];
  seeds: string[];
}>();

const mean = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + value) / values.length;
const rows: Record<string, string>[] = [];
for (const file of program.args) {
  const model = parseModel(readFileSync(typedPath(file), 'utf8'), { file });
  const { variables, actions, discount } = model;
  const best = plan(model, { allStates: true, epsilon: 1e-6 }).policy;
  const floor = mean(policyValues(model, () => undefined));
  const ceiling = mean(policyValues(model, (state) => best.action(state)));
  for (const agent of agents) {
    for (const count of steps) {
      const scores: number[] = [];
      const seconds: number[] = [];
      for (const seed of seeds) {
        const options = {
          agent,
          steps: Number(count),
          seed: Number(seed),
          discount,
          episodeLength: 50,
        };
        const start = performance.now();
        const { policy } = await learn(new Simulator(model), { variables, actions }, options);
        seconds.push((performance.now() - start) / 1000);
        scores.push(
          (mean(policyValues(model, (state) => policy.action(state))) - floor) / (ceiling - floor),
        );
      }
      const row = {
        model: basename(file),
        agent,
        steps: count,
        'median score': median(scores).toFixed(3),
        'least score': Math.min(...scores).toFixed(3),
        'most seconds': Math.max(...seconds).toFixed(1),
      };
      console.error(Object.values(row).join(' '));
      rows.push(row);
    }
  }
}
const columns = Object.keys(rows[0]).map((title, at) => ({
  title,
  isText: at < 2,
  cell: (row: Record<string, string>) => row[title],
}));
console.log(markdownTable(columns, rows));
