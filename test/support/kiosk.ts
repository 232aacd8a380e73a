// A small model that uses the whole language, and its action values worked out by plain loops.
import { defineModel } from '../../src/index.js';
import { sum, upTo } from './combinations.js';

const SITES = ['north', 'south'];
const RATES = [0.5, 1.5, 1, 2, 0.25, 3];
const PRICES = [4, 7];
const DISCOUNT = 0.9;

export const NORTH = 'stock[1,north]';
export const SOUTH = 'stock[1,south]';

/** Two shelves of up to 3 items. Larger orders become possible, and dearer, as the steps go by. */
export const KIOSK = {
  parameters: { sites: SITES, rates: RATES, price: { north: PRICES[0], south: PRICES[1] } },
  variables: { 'stock[k in 1..1, s in sites]': { min: 0, max: 3 } },
  draws: { 'demand[s in sites]': { min: 0, max: 3 } },
  dynamics: {
    'demand[north]': { poisson: 'rates[step]' },
    'demand[south]': { binomial: ['stock[1, south]', 0.4] },
    'stock[k in 1..1, s in sites]': 'max(stock[k, s] - demand[s], 0)',
  },
  actions: {
    order: {
      choose: { q: { min: 1, max: 3 }, to: 'sites' },
      when: '2 * q <= step + 2 && stock[1, to] + q <= 3',
      effects: {
        'stock[k in 1..1, s in sites]': 'max(stock[k, s] - demand[s], 0) + (to == s) * q',
      },
      cost: 'q + step / 4',
    },
    sell: { reward: 'sum(s in sites, price[s] * min(stock[1, s], demand[s]))' },
  },
  goals: { space: { weight: 0.25, reward: '-sum(s in sites, stock[1, s])' } },
  finalReward: 'rates[stock[1, north]] + step * stock[1, south] / 2',
  terminal: 'step >= 2 && stock[1, north] == 3 && stock[1, south] == 3',
  initial: { 'stock[k in 1..1, s in sites]': 1 },
  horizon: 4,
  discount: DISCOUNT,
};

export const kiosk = defineModel(KIOSK as never);
export const SHELVES = upTo(16).map((at) => [at >> 2, at & 3]);
export const stateOf = ([north, south]: number[]) => ({ [NORTH]: north, [SOUTH]: south });

type Parts = Record<'space' | 'action reward' | 'cost' | 'final reward', number>;
const NOTHING: Parts = { space: 0, 'action reward': 0, cost: 0, 'final reward': 0 };
const NAMES = Object.keys(NOTHING) as (keyof Parts)[];
export const totalOf = (parts: Parts) => sum(Object.values(parts));

/** @param follow What later steps do, as chances of the allowed actions. The default is the best. */
export function kioskByHand({
  horizon = KIOSK.horizon,
  weight = KIOSK.goals.space.weight,
  follow = (totals: number[]): number[] =>
    totals.map((_, at) => Number(at === totals.indexOf(Math.max(...totals)))),
} = {}) {
  const known = new Map<string, Parts>();

  function valueOf(stock: number[], step: number): Parts {
    const [north, south] = stock;
    if (step === horizon) return { ...NOTHING, 'final reward': RATES[north] + (step * south) / 2 };
    if (!known.has(`${stock} ${step}`)) {
      const options = [...actionsIn(stock, step).values()];
      const value = { ...NOTHING, space: options.length > 0 ? 0 : -weight * sum(stock) };
      follow(options.map(totalOf)).forEach((chance, at) => add(value, options[at], chance));
      known.set(`${stock} ${step}`, value);
    }
    return known.get(`${stock} ${step}`)!;
  }

  function actionsIn(stock: number[], step: number): Map<string, Parts> {
    const actions = new Map<string, Parts>();
    if (step >= 2 && sum(stock) === 6) return actions;
    for (const q of [1, 2, 3].filter((q) => 2 * q <= step + 2)) {
      SITES.forEach((to, site) => {
        const delivery = SITES.map((_, at) => (at === site ? q : 0));
        if (stock[site] + q <= 3)
          actions.set(`order(q=${q},to=${to})`, worth(stock, step, delivery));
      });
    }
    return actions.set('sell', worth(stock, step, [0, 0]));
  }

  function worth(stock: number[], step: number, delivery: number[]): Parts {
    const q = sum(delivery);
    const parts = { ...NOTHING, space: -weight * sum(stock), cost: q > 0 ? -q - step / 4 : 0 };
    for (const demand of SHELVES) {
      const chance = poisson(RATES[step])[demand[0]] * binomial(stock[1], 0.4, demand[1]);
      const sold = stock.map((items, site) => Math.min(items, demand[site]));
      const next = stock.map((items, site) => items - sold[site] + delivery[site]);
      if (q === 0) parts['action reward'] += chance * (PRICES[0] * sold[0] + PRICES[1] * sold[1]);
      add(parts, valueOf(next, step + 1), DISCOUNT * chance);
    }
    return parts;
  }

  return { valueOf, actionsIn };
}

function add(to: Parts, parts: Parts, factor: number) {
  for (const name of NAMES) to[name] += factor * parts[name];
}

/** Of 0, 1, 2, and 3 or more. */
function poisson(mean: number) {
  const few = [1, mean, mean ** 2 / 2].map((term) => term * Math.exp(-mean));
  return [...few, 1 - sum(few)];
}

function binomial(n: number, p: number, k: number): number {
  if (n === 0) return Number(k === 0);
  return p * binomial(n - 1, p, k - 1) + (1 - p) * binomial(n - 1, p, k);
}
