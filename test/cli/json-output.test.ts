import { expect, test } from 'vitest';
import { workshop } from './command.js';

const MODEL = `{
  "name": "Lamp",
  "description": "Lit is better.",
  "variables": { "lit": "boolean" },
  "actions": { "wait": {}, "press": { "effects": { "lit": { "chance": 0.9 } }, "cost": 3 } },
  "goals": { "light": { "reward": "lit" } },
  "initial": { "lit": false },
  "discount": 0.5
}`;
const LINES = [
  'plan m.json --horizon 3 --states s.json -o p.json',
  'query p.json --states s.json',
  'check m.json',
  'simulate m.json --episodes 20 --log log.csv',
  'learn m.json --steps 200',
  'learn log.csv',
  'evaluate m.json --policy random --states s.json',
  'explain m.json --state lit=false --horizon 9 --discount 0.99',
  'fit m.json --state lit=false --prefer press',
  'forecast m.json --steps 1 --event lit --method sample --samples 20',
  'report m.json -o r.html',
  'plan choices.json --states s.json',
  'check choices.json',
  'plan m.json --objective average --states s.json',
  'sweep priced.json --vary price=1,3',
];

function shapeOf(value: unknown, path: string): string[] {
  if (Array.isArray(value) && value.length > 0)
    return value.flatMap((item) => shapeOf(item, `${path}[]`));
  if (Array.isArray(value)) return [`${path}: list`];
  if (typeof value !== 'object' || value === null)
    return [`${path}: ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([key, member]) => shapeOf(member, `${path}.${key}`));
}

// A line that the snapshot loses breaks a user's script. After an addition, update it.
test('the fields of the JSON output are a promise', async () => {
  const { json } = workshop({
    'm.json': MODEL,
    'choices.json': MODEL.replace('"wait": {}', '"wait": { "choose": { "hours": [1] } }'),
    'priced.json': MODEL.replace('3 }', '"price" }').replace(
      '{',
      '{ "parameters": { "price": 3 },',
    ),
    's.json': '[{ "lit": false }]',
  });
  const sections = LINES.map(
    (line) => `# ${line}\n${[...new Set(shapeOf(json(line), ''))].sort().join('\n')}\n`,
  );
  await expect(sections.join('\n')).toMatchFileSnapshot('../promises/json-output.txt');
});
