// The figures of docs/performance.md that are not a plain run of the command on a file.
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type * as Library from '../src/index.js';
import { chain } from '../test/support/families.js';
import { markdownTable } from './markdown-table.js';
import { median } from './measure.js';
import { inProject, typedPath } from './plan-command.js';
import { allStates, policyValues } from './policy-values.js';
import { runProcess } from './run-process.js';

const { defineModel, parseModel, plan } = (await import(
  inProject('dist/index.js')
)) as typeof Library;
const file = process.argv[2]
  ? typedPath(process.argv[2])
  : inProject('models/production-line.json');
const model = parseModel(readFileSync(file, 'utf8'));

function show(title: string, rows: readonly Record<string, string | number>[]): void {
  const columns = Object.keys(rows[0]).map((key) => ({
    title: key,
    cell: (row: (typeof rows)[number]) =>
      typeof row[key] === 'number' && !Number.isInteger(row[key])
        ? row[key].toPrecision(3)
        : `${row[key]}`,
  }));
  console.log(`\n${title}\n\n${markdownTable(columns, rows)}`);
}

async function startUp(): Promise<void> {
  const commands = [
    ['-e', '0'],
    [inProject('bin/fmdp-plan.js'), inProject('models/coffee.json')],
  ];
  const times: number[][] = [[], []];
  for (let run = 0; run < 21; run++) {
    for (const [which, args] of commands.entries()) {
      times[which].push(
        (await runProcess(process.execPath, args, { timeoutSeconds: 60 })).wallSeconds,
      );
    }
  }
  const [node, command] = times.map(median);
  show('Seconds from start to exit', [
    { 'bare Node': node, 'coffee.json': command, more: command - node },
  ]);
}

function queries(): void {
  const { policy } = plan(model, { epsilon: 1e-5, allStates: true });
  const states = Array.from({ length: 10_000 }, () =>
    Object.fromEntries(
      model.variables.map(({ name, values }) => [
        name,
        values[Math.floor(Math.random() * values.length)],
      ]),
    ),
  );
  const start = performance.now();
  let answered = 0;
  for (let round = 0; round < 200; round++)
    for (const state of states) if (policy.action(state)) answered++;
  const seconds = (performance.now() - start) / 1000;
  show('policy.action on random states', [{ answered, 'millions a second': 2 / seconds }]);
}

function memory(): void {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  const models = ['coffee', 'ring', 'pump'].map((name) =>
    parseModel(readFileSync(inProject(`models/${name}.json`), 'utf8')),
  );
  const row: Record<string, number> = {};
  for (let count = 1; count <= 2000; count++) {
    plan(models[count % 3], { engine: count % 3 === 0 ? 'diagram' : 'auto' });
    if (count % 500 !== 0) continue;
    collect();
    row[`after ${count}`] = Math.round(process.memoryUsage.rss() / 2 ** 20);
  }
  show('Resident MB when planning again and again', [row]);
}

function chains(): void {
  const rows = [100, 300, 1000].map((variables) => {
    const { seconds, iterations, nodes } = plan(defineModel(chain(variables, 0.99).file as never));
    return { variables, seconds, iterations, nodes };
  });
  show('A chain at discount 0.99', rows);
}

function approximation(): void {
  const rows = ['ring', 'taxi'].flatMap((name) => {
    const model = parseModel(readFileSync(inProject(`models/${name}.json`), 'utf8'));
    const states = allStates(model);
    const best = plan(model, { allStates: true, epsilon: 1e-8 }).policy;
    const worst = (gapAt: (state: Library.State, position: number) => number): number =>
      states.reduce((most: number, state, at) => Math.max(most, gapAt(state, at)), 0);
    return [0, 0.001, 0.01].map((fraction) => {
      const result = plan(model, { engine: 'diagram', allStates: true, approximate: fraction });
      const { policy, nodes, seconds } = result;
      const earned = policyValues(model, (state) => policy.action(state));
      return {
        ...{ model: name, fraction: `${fraction}`, nodes, seconds },
        'true error': worst((state) => Math.abs(policy.value(state) - best.value(state))),
        errorBound: result.errorBound!,
        'true loss': worst((state, at) => best.value(state) - earned[at]),
        lossBound: result.lossBound!,
      };
    });
  });
  show('Approximation', rows);
}

await startUp();
memory();
queries();
chains();
approximation();
