import { existsSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { BrowserContextOptions, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { parseModel, report } from '../../src/index.js';
import { LAMP, workshop } from '../cli/command.js';
import { KIOSK, kioskByHand, stateOf, totalOf } from '../support/kiosk.js';
import type { State } from '../support/model-file.js';
import { Oracle } from '../support/oracle/oracle.js';
import { useChromium } from './chromium.js';

const open = useChromium();
const PUMP = readFileSync('models/pump.json', 'utf8');
const FACTORY = '../shared/corpus/classic/factory.dat';
const PHONE = { viewport: { width: 375, height: 667 }, isMobile: true, hasTouch: true };

/** Makes a report with the command, and opens the file with the network off. */
async function openReport(model: string | object, flags = '', options: BrowserContextOptions = {}) {
  const { json, path } = workshop({
    model: typeof model === 'string' ? model : JSON.stringify(model),
  });
  const { bytes } = json(`report ./model -o report.html ${flags}`);
  const url = pathToFileURL(path('report.html')).href;
  return { url, bytes, ...(await open(url, { offline: true, ...options })) };
}

async function choose(page: Page, state: State) {
  for (const [name, value] of Object.entries(state)) {
    await page
      .getByRole('form')
      .getByLabel(name, { exact: true })
      .selectOption({ label: String(value) });
  }
}

const actionIn = (page: Page) => page.locator('#verdict .figure').innerText();
const litIn = (page: Page, kind: 'node' | 'edge') =>
  page.locator(`#picture figure:visible .${kind}.on-path text`).allTextContents();
const overflowOf = (page: Page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);

test('the page has all its parts, and asks for nothing but its own file', async () => {
  const { page, url, requests } = await openReport(PUMP);
  expect(await page.getByRole('heading').allInnerTexts()).toEqual([
    ...['Pump', 'Summary', 'Policy', 'Rules', 'Forecast', 'Dependencies', 'Convergence'],
  ]);
  expect(await page.locator('#summary').innerText()).toContain('44.77363');
  expect(await page.locator('#rules tbody tr').last().innerText()).toContain('otherwise');
  expect(await page.locator('#dependencies svg').textContent()).toContain('goal: output');
  await expect.poll(() => page.locator('#forecast .plot svg').count()).toBe(4);
  await page.locator('#convergence svg [aria-label=line] path').first().waitFor();
  // Demand settles at 0.2 / (0.2 + 0.4).
  const demand = page.getByRole('img', { name: 'demand. low: 67%; high: 33%' });
  await demand.hover();
  await expect
    .poll(() => demand.locator('[aria-label=tip]').textContent())
    .toMatch(/step \d+.*high/);
  expect(requests).toEqual([url]);
});

test.each([undefined, 3])(
  'with horizon %s, each state gets the answer of brute force',
  async (horizon) => {
    const oracle = new Oracle({ ...JSON.parse(PUMP), horizon });
    const { page } = await openReport(PUMP, horizon ? `--horizon ${horizon}` : '');
    for (const [position, state] of oracle.states.entries()) {
      await choose(page, state);
      const stepsLeft = oracle.stages[position % oracle.stages.length];
      if (stepsLeft) await page.getByLabel('Steps left').fill(String(stepsLeft));
      const best = oracle.actionsWithin(1e-9, position, stepsLeft).join(', ');
      expect(await actionIn(page)).toBe(best);

      const values = oracle.actionValues(position, stepsLeft);
      const rows = await page.locator('.ranking tbody tr').allInnerTexts();
      expect(rows).toHaveLength(3);
      for (const [action, shown] of rows.map((row) => row.split('\t'))) {
        if (values.has(action)) expect(Number(shown)).toBeCloseTo(values.get(action)!, 3);
        else expect(shown).toBe('not allowed');
      }

      const tests = await page.locator('.path li').allInnerTexts();
      const tested = tests.map((text) => text.split(' = ')[0]);
      expect(tests).toEqual(tested.map((name) => `${name} = ${state[name]}`));
      expect((await litIn(page, 'node')).sort()).toEqual([...tested, best].sort());
      expect(await litIn(page, 'edge')).toHaveLength(tested.length);
    }
  },
);

test('the form values combinations by the step, up to the final reward', async () => {
  const { page } = await openReport(KIOSK);
  await choose(page, stateOf([1, 0]));
  for (const step of [0, 3]) {
    await page.getByLabel('Steps left').fill(String(KIOSK.horizon - step));
    const rows = await page.locator('.ranking tbody tr:not(.barred)').allInnerTexts();
    const shown = rows.map((row) => row.split('\t')).map(([name, value]) => [name, Number(value)]);
    const expected = [...kioskByHand().actionsIn([1, 0], step)];
    expect(Object.fromEntries(shown)).toEqual(
      Object.fromEntries(
        expected.map(([name, parts]) => [name, expect.closeTo(totalOf(parts), 3)]),
      ),
    );
  }
});

test('a state that was not planned, or steps beyond the horizon, get no answer', async () => {
  const { page } = await openReport(LAMP, '--horizon 4');
  await choose(page, { lit: true, fuse: 'blown' });
  expect(await page.locator('#answer').innerText()).toMatch(/not planned.*--all-states/s);
  expect(await page.locator('.ranking, .on-path').count()).toBe(0);
  await page.getByRole('button', { name: 'nearest planned state' }).click();
  expect(await actionIn(page)).toBe('wait');
  await page.getByLabel('Steps left').fill('5');
  expect(await page.locator('#answer').innerText()).toBe(
    'The steps left must be a whole number from 1 to 4.',
  );
  await page.getByRole('button', { name: 'Reset' }).click();
  await expect.poll(() => actionIn(page)).toBe('press');
});

test('a terminal state has a value and no action', async () => {
  const { page } = await openReport(readFileSync('models/grid.json', 'utf8'));
  await choose(page, { x: 4, y: 2 });
  expect(await page.locator('#verdict').innerText()).toMatch(
    /Terminal state\s+No action\s+.*worth -1\./,
  );
  expect(await litIn(page, 'node')).toContain('(terminal)');
});

test('where the picture is cut, the page says so and lists the whole path', async () => {
  // As numbers, they would get a plot.
  const domain = Array.from({ length: 700 }, (_, at) => String(at));
  const { page } = await openReport(
    {
      variables: { a: domain, b: domain },
      actions: { same: { reward: 'a == b' }, other: { reward: 'a != b' } },
      discount: 0,
    },
    '--steps 1',
  );
  await page.getByLabel('a', { exact: true }).fill('650');
  await page.getByLabel('b', { exact: true }).fill('650');
  expect(await actionIn(page)).toBe('same');
  expect((await page.locator('.path li').allInnerTexts()).sort()).toEqual(['a = 650', 'b = 650']);
  expect(await page.locator('#picture-note').innerText()).toMatch(
    /only the top.*703 nodes.*past the dots/,
  );
  expect(await litIn(page, 'node')).toContain('...');
  await page.getByLabel('b', { exact: true }).fill('700');
  expect(await page.locator('#answer').innerText()).toBe('"700" is not a value of b.');
});

test('the keyboard alone reaches and works the page', async () => {
  const { page } = await openReport(PUMP);
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press('Tab', 'Tab', 'Enter', 'Tab', 'End', 'Tab', 'Tab', 'ArrowDown');
  expect(await page.getByRole('status').innerText()).toContain('repair');
  expect(await page.locator(':focus').evaluate((at) => getComputedStyle(at).outlineStyle)).toBe(
    'solid',
  );

  const width = async () => (await page.locator('#picture svg').boundingBox())!.width;
  const before = await width();
  await press('Tab', 'Tab', 'Tab', 'Enter', 'Enter', 'Enter');
  expect(await width()).toBeGreaterThan(2 * before);
  const box = page.getByRole('region', { name: 'Picture of the policy' });
  const scrolled = () => box.evaluate(({ scrollLeft }) => scrollLeft);
  const left = await scrolled();
  await press('Tab', 'Tab', 'ArrowRight');
  await expect.poll(scrolled).toBeGreaterThan(left);
});

test.each(['light', 'dark'] as const)(
  'on a phone, in %s, nothing sticks out',
  async (colorScheme) => {
    const { page } = await openReport(readFileSync('models/coffee.json', 'utf8'), '', {
      ...PHONE,
      colorScheme,
    });
    await page.locator('#convergence .plot svg').waitFor();
    for (const summary of await page.locator('summary').all()) await summary.tap();
    expect(await overflowOf(page)).toBe(0);
    const red = async (selector: string, property: 'fill' | 'backgroundColor') => {
      const colour = await page
        .locator(selector)
        .first()
        .evaluate((at, key) => getComputedStyle(at)[key], property);
      return Number(/\d+/.exec(colour)![0]);
    };
    const contrast =
      (await red('body', 'backgroundColor')) - (await red('.edge:not(.on-path) text', 'fill'));
    expect(colorScheme === 'light' ? contrast : -contrast).toBeGreaterThan(180);
  },
);

test('names stay text, however odd or long', async () => {
  const [script, image, long] = [
    '</script><!--<script>',
    '<img src=x onerror="alert(1)">',
    'w'.repeat(120),
  ];
  const model = {
    name: `</title>${image}`,
    description: script,
    variables: { ['__proto__']: ['constructor', image], [script]: 'boolean', [long]: [long, 'b'] },
    dynamics: { [script]: { chance: 0.5 } },
    actions: { [image]: { effects: { ['__proto__']: image }, cost: 0.1 }, [long]: {} },
    goals: {
      [script]: { weight: 1, reward: { switch: '__proto__', cases: { [image]: 1 }, default: 0 } },
    },
  };
  const { page, url, requests } = await openReport(model, '', PHONE);
  expect(await page.title()).toContain(model.name);
  expect(await actionIn(page)).toBe(image);
  expect(await litIn(page, 'node')).toEqual(['__proto__', image]);
  await choose(page, { ['__proto__']: image, [script]: true });
  expect(await actionIn(page)).toBe(long);
  await page.getByRole('img', { name: script }).waitFor();
  expect(await page.locator('#forecast figcaption').allInnerTexts()).toContain('__proto__');
  expect([await page.locator('img').count(), await page.locator('script').count()]).toEqual([0, 2]);
  expect(await overflowOf(page)).toBe(0);
  expect(requests).toEqual([url]);
});

test('without scripts, the summary, the pictures and the rules are still there', async () => {
  const { page } = await openReport(PUMP, '', { javaScriptEnabled: false });
  expect(await page.locator('svg:visible').count()).toBe(2);
  expect(await page.locator('#rules').innerText()).toContain('repair');
});

test.skipIf(!existsSync(FACTORY))('factory stays under 5 MB, and its path is in view', async () => {
  const { page, bytes } = await openReport(readFileSync(FACTORY, 'utf8'), '', PHONE);
  expect(bytes).toBeLessThan(5e6);
  await choose(page, { connected: 'f', apainted: 'f' });
  const frame = (await page.locator('#picture .scroller').boundingBox())!;
  const nodes = await page.locator('.node.on-path').all();
  const boxes = await Promise.all(nodes.map((node) => node.boundingBox()));
  const inView = boxes.filter(
    (box) => box!.x >= frame.x && box!.x + box!.width <= frame.x + frame.width,
  );
  expect(inView.length).toBeGreaterThan(1);
  expect(await overflowOf(page)).toBe(0);
});

test('the form of an anytime policy decides in the page, as the library does', async () => {
  const { html, plan } = await report(parseModel(PUMP), {
    method: 'anytime',
    maxIterations: 1,
    horizon: 4,
  });
  const url = pathToFileURL(workshop({ 'report.html': html }).path('report.html')).href;
  const { page, requests } = await open(url, { offline: true });
  expect(await page.locator('#picture').innerText()).toContain('Not the policy itself');
  for (const [position, state] of new Oracle(JSON.parse(PUMP)).states.entries()) {
    const stepsLeft = 1 + (position % 4);
    await choose(page, state);
    await page.getByLabel('Steps left').fill(String(stepsLeft));
    expect(await actionIn(page)).toBe(plan.policy.action(state, stepsLeft));
  }
  expect(requests).toEqual([url]);
});

test('a policy on wide variables leads with a plot, which the menus and the form control', async () => {
  // The best choice is known in closed form, and the plot writes it in each cell.
  const best = (a: number, b: number, c: number) => Math.max(0, Math.min(9, a - b + 2 * c));
  const variables = { a: { min: 0, max: 9 }, b: { min: 0, max: 7 }, c: { min: 0, max: 2 } };
  const aim = { choose: { to: { min: 0, max: 9 } }, cost: 'abs(to - (a - b + 2 * c))' };
  const { page } = await openReport({ variables, actions: { aim }, horizon: 2, discount: 1 });
  const cells = page.locator('#plot [aria-label=text] text');
  const shown = async () => (await cells.allTextContents()).map(Number);
  const grid = (columns: number, rows: number, at: (x: number, y: number) => number) =>
    Array.from({ length: columns * rows }, (_, cell) =>
      at(cell % columns, Math.floor(cell / columns)),
    );

  await expect.poll(shown).toEqual(grid(8, 10, (b, a) => best(a, b, 0)));
  expect(await page.locator('#picture .graph').count()).toBe(0);
  await choose(page, { c: 2 });
  expect(await shown()).toEqual(grid(8, 10, (b, a) => best(a, b, 2)));

  await cells.nth(5 * 8 + 3).click();
  expect(await actionIn(page)).toBe(`aim(to=${best(5, 3, 2)})`);
  await page.getByLabel('Horizontal axis').selectOption('c');
  expect(await shown()).toEqual(grid(3, 10, (c, a) => best(a, 3, c)));
  await page.getByLabel('Vertical axis').selectOption('c');
  expect(await shown()).toEqual(grid(10, 3, (a, c) => best(a, 3, c)));

  // With a = 0 and c = 0, each step misses the target by 3.
  await choose(page, { c: 0 });
  await page.getByLabel('Show').selectOption('value');
  await page.getByLabel('Vertical axis').selectOption('steps left');
  expect(await shown()).toEqual(grid(10, 2, (a, left) => Math.min(a - 3, 0) * (left + 1)));
  await cells.first().click();
  expect(await page.getByRole('form').getByLabel('Steps left').inputValue()).toBe('1');
  expect(await page.locator('#verdict').innerText()).toContain('worth -3');

  await page.getByLabel('Vertical axis').selectOption('none');
  await page.locator('#plot [aria-label=dot] circle').nth(2).click();
  expect(await page.locator('#verdict').innerText()).toContain('worth -1');
  await page.setViewportSize(PHONE.viewport);
  await expect.poll(() => overflowOf(page)).toBe(0);
});
