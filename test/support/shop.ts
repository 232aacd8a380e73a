import { defineModel } from '../../src/index.js';

const DEMAND = [0.25, 0.5, 0.25];

/** Stock above the shelf cannot be reached. */
export const SHOP = {
  parameters: { fee: 1, shelf: 3, room: 4 },
  variables: { stock: { min: 0, max: 'room' }, busy: 'boolean' },
  draws: { demand: { min: 0, max: 2 } },
  dynamics: { demand: { chance: DEMAND }, busy: { chance: 0.5 } },
  actions: {
    order: {
      choose: { q: { min: 0, max: 3 } },
      when: 'stock + q <= shelf || q == 0',
      effects: { stock: 'max(stock + q - demand, 0)' },
      reward: '(busy ? 5 : 3) * min(stock + q, demand)',
      cost: 'q + (q > 0 ? fee : 0) + 0.1 * stock',
    },
  },
  initial: { stock: 0, busy: false },
  discount: 0.8,
} as const;

export const shop = (parameters = {}, changes = {}) =>
  defineModel({ ...SHOP, ...changes } as never, { parameters });

export const SHOP_STATES = [0, 1, 2, 3, 4].flatMap((stock) =>
  [false, true].map((busy) => ({ stock, busy })),
);

/** Each allowed order's value in the default shop, from its description. */
export function orderValues({ stock, busy }, later: (state) => number, discount: number) {
  const orders = [0, 1, 2, 3].filter((q) => stock + q <= 3 || q === 0);
  return Object.fromEntries(
    orders.map((q) => {
      let value = -(q + Number(q > 0) + 0.1 * stock);
      DEMAND.forEach((chance, demand) => {
        const left = Math.max(stock + q - demand, 0);
        const future = later({ stock: left, busy: true }) + later({ stock: left, busy: false });
        value += chance * ((busy ? 5 : 3) * Math.min(stock + q, demand) + (discount * future) / 2);
      });
      return [`order(q=${q})`, value];
    }),
  );
}

/** From `edge`, jumping may end in the pit, where the costs never stop. */
export const CLIFF = {
  variables: { at: ['edge', 'pit', 'home'] },
  actions: {
    walk: { effects: { at: "at == 'pit' ? 'pit' : 'home'" }, cost: 3 },
    jump: { when: "at == 'edge'", effects: { at: { chance: { pit: 0.1, home: 0.9 } } }, reward: 1 },
  },
  terminal: "at == 'home'",
  initial: { at: 'edge' },
  discount: 1,
} as const;
