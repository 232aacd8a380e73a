import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workshop } from '../command.js';

const LOG = `Heat;Mode;Gain;id\n${'12,5;up;1;a\n71,5;down;?;b\n'.repeat(40)}`;
const LOG_FLAGS = '--action mode --reward gain --ignore id --cuts heat=40';

function withLogOf(name, length) {
  const place = workshop({ 'model.json': readFileSync(`models/${name}.json`) });
  const { status } = place.run(`simulate model.json --policy random ${length} --log log.csv`);
  expect(status).toBe(0);
  return place;
}

test('the pump is learned from its own log, and the saved model can be planned', () => {
  const { json } = withLogOf('pump', '--episodes 400 --steps 50');
  const summary = json('learn log.csv --discount 0.95 --save-model learned.json -o policy.json');
  expect(summary).toMatchObject({ rows: 20_000, transitions: 20_000, layout: 'transitions' });
  const [{ value }] = json('query policy.json --state wear=0,demand=low,spare=false').queries;
  // The true optimal value; sampling leaves about 1% of error.
  expect(Math.abs(value / 44.773635 - 1)).toBeLessThan(0.03);
  expect(json('plan learned.json').converged).toBe(true);
});

test("the grid's log gives the textbook's route", () => {
  const { json } = withLogOf('grid', '--episodes 600 --steps 100');
  json('learn log.csv --correlated --discount 0.999 -o policy.json');
  const at = (state) => json(`query policy.json --state ${state}`).queries[0];
  const start = at('x=1,y=1');
  expect(start.actions).toEqual(['up']);
  expect(Math.abs(start.value - 0.705308)).toBeLessThan(0.05);
  expect(at('x=3,y=3').actions).toEqual(['right']);
});

test('the summary shows each column and action of a log on standard input', () => {
  const { stdout } = workshop().run(`learn - ${LOG_FLAGS}`, LOG);
  expect(stdout).toContain('80 rows, 79 transitions');
  expect(stdout).toMatch(/^Heat +0 +bins below_40, 40_and_up$/m);
  expect(stdout).toMatch(/^Gain +40 +reward$/m);
  expect(stdout).toMatch(/^id +ignored$/m);
  expect(stdout).toMatch(/^up +40 +\d+%$/m);
});

test('a model is learned by acting in it', () => {
  const { json } = workshop();
  json('learn lamp.json --steps 600 --episode-length 3 --seed 1 -o policy.json');
  const [answer] = json('query policy.json --state lit=false,fuse=good').queries;
  expect(answer).toMatchObject({ actions: ['press'], value: expect.closeTo(0.75, 3) });
});

test.each([
  ['log.csv --steps 5', /--steps is for acting in a model/],
  ['lamp.json --ignore x', /--ignore is for a log/],
  ['log.csv -o log.csv', /would overwrite an input/],
  ['log.csv --bins heat', /COLUMN=COUNT/],
  [`log.csv ${LOG_FLAGS} --bins heat=2`, /two translators/],
  ['log.csv --action mode --reward id -o out.json', /log.csv:2:11: .*\n +2 \| 12,5;up;1;a/],
])('learn %s is refused', (line, message) => {
  expect(workshop({ 'log.csv': LOG }).refusal(`learn ${line}`)).toMatch(message);
});
