import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { workshop } from './command.js';

const NASTY = '<img/src=x>|"\\N`\u001b[31m\u009b';
const [VARIABLE, LABEL, ACTION, GOAL] = ['=v', '@l', '+a', '-g'].map((start) => start + NASTY);

/** The first variable wants to be at the nasty label, and the nasty action takes it there. */
const MODEL = `{
  "name": ${JSON.stringify(`</title></script>${NASTY}`)},
  "variables": { ${JSON.stringify(VARIABLE)}: ["constructor", ${JSON.stringify(LABEL)}], "__proto__": ["__proto__", "toString"] },
  "dynamics": { "__proto__": { "chance": { "'__proto__'": 0.5, "toString": 0.5 } } },
  "actions": {
    "__proto__": {},
    ${JSON.stringify(ACTION)}: { "effects": { ${JSON.stringify(VARIABLE)}: ${JSON.stringify(LABEL)} }, "cost": 0.25 }
  },
  "goals": {
    ${JSON.stringify(GOAL)}: { "reward": { "switch": ${JSON.stringify(VARIABLE)}, "cases": { "constructor": 0 }, "default": 1 } },
    "__proto__": { "reward": "var('__proto__') == toString" }
  },
  "initial": { ${JSON.stringify(VARIABLE)}: "constructor", "__proto__": "toString" },
  "discount": 0.5
}`;
const STATE = `--state ${VARIABLE}=constructor,__proto__=toString`;
/** 0.75 as for the lamp, and 1 + 0.5 for the second goal. */
const VALUE = 2.25;

const shop = () => workshop({ 'm.json': MODEL });

test('no command prints a control code', () => {
  const { run } = shop();
  const lines = [
    'plan m.json -o p.json',
    'plan m.json --rules -',
    `query p.json ${STATE}`,
    'check m.json',
    'simulate m.json --episodes 5',
    'evaluate m.json --policy random',
    `explain m.json ${STATE}`,
    'forecast m.json --steps 2',
    `fit m.json ${STATE} --prefer __proto__`,
    'query p.json --state __proto__=toString',
  ];
  for (const line of lines) {
    const { stdout, stderr } = run(line);
    expect(stdout + stderr, line).not.toMatch(/[^\P{Cc}\n]|itself failed/u);
    expect(stdout + stderr, line).toContain('img');
  }
});

test('JSON gives the names back, __proto__ too', () => {
  const { json } = shop();
  const state = Object.fromEntries([
    [VARIABLE, 'constructor'],
    ['__proto__', 'toString'],
  ]);
  const { initial } = json('plan m.json');
  expect(Object.entries(initial.state)).toEqual(Object.entries(state));
  expect(initial).toMatchObject({ value: expect.closeTo(VALUE, 6), actions: [ACTION] });
  expect(Object.keys(json(`explain m.json ${STATE}`).actions[0].parts)).toEqual([
    GOAL,
    '__proto__',
    'cost',
  ]);
  const [, { variables }] = json('forecast m.json --steps 1').steps;
  expect(JSON.stringify(Object.entries(variables)[1])).toBe(
    '["__proto__",{"__proto__":0.5,"toString":0.5}]',
  );
  const { weights } = json(`fit m.json ${STATE} --prefer __proto__ -o fitted.json`);
  expect(Object.keys(weights)).toEqual([GOAL, '__proto__']);
  expect(json('plan fitted.json').initial.actions).toEqual(['__proto__']);
});

test('names stay text in every file', () => {
  const { json, read } = shop();
  json('plan m.json --svg p.svg --dot p.dot --rules p.md --plot plot.svg');
  json('plan m.json --rules p.csv');
  json('report m.json -o p.html');
  json('simulate m.json --episodes 3 --log log.csv');
  for (const file of ['p.svg', 'plot.svg', 'p.html', 'p.md']) {
    expect(read(file), file).toContain('img');
    expect(read(file), file).not.toMatch(/(?<!\\)<img|[^\P{Cc}\n\t]/u);
  }
  expect(read('p.dot')).toContain('\\"\\\\N');
  for (const file of ['p.csv', 'log.csv']) {
    const cells = parse(read(file), { bom: true }).flat();
    expect(
      cells.filter((cell) => cell.includes('img')),
      file,
    ).not.toEqual([]);
    expect(
      cells.filter((cell) => /^[=+@-]\D/.test(cell)),
      file,
    ).toEqual([]);
  }
});

test('a log reads back unchanged', () => {
  const { json } = shop();
  json('simulate m.json --policy random --episodes 100 --log log.csv');
  json('learn log.csv --discount 0.5 -o learned.json');
  expect(json(`query learned.json ${STATE}`).queries).toMatchObject([
    { value: expect.closeTo(VALUE, 0), actions: [ACTION] },
  ]);
});
