import { execFileSync } from 'node:child_process';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { Oracle } from '../support/oracle/oracle.js';
import { scratch } from '../support/scratch.js';

const moved = (watered: number) => ({
  if: 'sunny',
  then: { chance: { [`max(soil + ${watered} - 1, 0)`]: 0.9, [`min(soil + ${watered}, 2)`]: 0.1 } },
  else: { chance: { [`max(soil + ${watered} - 1, 0)`]: 0.1, [`min(soil + ${watered}, 2)`]: 0.9 } },
});

test('the agent in the greenhouse learns the optimal policy', async () => {
  const oracle = new Oracle({
    variables: { soil: { min: 0, max: 2 }, sunny: 'boolean' },
    dynamics: { sunny: { chance: 'sunny ? 0.7 : 0.3' } },
    actions: {
      wait: { effects: { soil: moved(0) } },
      water: { effects: { soil: moved(1) }, cost: 0.1 },
    },
    reward: 'soil == 1',
  });
  const optimal = oracle.states.map(({ soil, sunny }, position) => {
    const name = `${['dry', 'moist', 'wet'][Number(soil)]}, ${sunny ? 'sunny' : 'cloudy'}`;
    return `${name}: ${oracle.actionsWithin(0, position)}`;
  });

  const outfile = scratch().path('greenhouse.cjs');
  await build({
    entryPoints: ['docs/examples/greenhouse.ts'],
    alias: { 'fmdp-plan': './src/index.ts' },
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    outfile,
    logLevel: 'error',
  });
  const output = execFileSync(process.execPath, [outfile], { encoding: 'utf8' });
  expect(output.trim().split('\n')).toEqual(optimal);
});
