/** Small models that between them have each form of the language. */
export const SAMPLES = {
  'families and choices': {
    parameters: {
      n: 3,
      sites: ['north', 'far south'],
      output: [2, 1.5, 0],
      ageing: [
        [0.9, 0.1, 0],
        [0, 0.8, 0.2],
        [0, 0, 1],
      ],
    },
    variables: { 'wear[m in 1..n]': { min: 0, max: 'n - 1' }, 'open[s in sites]': 'boolean' },
    define: { 'ahead[m in 1..n]': 'm == 1 ? 0 : ahead[m - 1] + wear[m - 1]' },
    dynamics: { 'wear[m in 1..n]': { chance: 'ageing[wear[m]]' } },
    actions: {
      wait: { reward: 'next(wear[1]) == wear[1]' },
      mend: { choose: { m: { min: 1, max: 'n' } }, effects: { 'wear[m]': 0 }, cost: 'ahead[m]' },
      staff: {
        choose: { 'on[s in sites]': 'boolean', m: [1] },
        when: 'sum(s in sites, on[s]) <= m',
        effects: { 'open[s in sites]': 'on[s]' },
      },
    },
    goals: { 'made[m in 1..n]': { weight: 'm / 2', reward: 'output[wear[m]]' } },
    reward: 'any(s in sites, open[s])',
    initial: { 'wear[m in 1..n]': { chance: [0.5, 0.25, 0.25] }, 'open[s in sites]': false },
    discount: '1 - 1 / n',
  },
  'a map, and lookups that only some states can make': {
    parameters: { map: ['.#', 'xG'], ways: ['down', 'right'], toll: { down: 1, right: 2 } },
    variables: { x: [0, 1, 2], y: [0, 1], labels: ['G', 'step'] },
    define: { ground: 'x < 2 ? map[x][y] : map[0][0]' },
    actions: {
      go: {
        choose: { way: 'ways' },
        when: 'x < 2',
        effects: {
          x: 'x + (way == down)',
          y: 'max(y, way == right)',
          labels: "map[x][y] == 'G' ? map[x][y] : 'step'",
        },
        cost: 'toll[ways[(x + y) % 2]] + toll[way]',
      },
    },
    reward: { switch: 'ground', cases: { G: 10, x: "3 * (ground != '#')" }, default: 0 },
    terminal: 'x == 2',
  },
  distributions: {
    variables: { stock: { min: 0, max: 4 } },
    draws: { demand: { min: 0, max: 6, step: 0.5 } },
    define: { usual: { poisson: 'stock / 2' } },
    dynamics: {
      demand: {
        switch: 'kind',
        cases: {
          0: 'usual',
          1: { binomial: ['stock', 0.3] },
          2: { geometric: { if: 'stock > 1', then: 0.5, else: 0.9 } },
          3: { negativeBinomial: [2, 0.7] },
          4: { normal: [2, 'stock + 1'] },
          5: { gamma: [2, 1] },
        },
        default: { uniform: [1, 2] },
      },
      stock: 'max(stock - ceil(demand), 0)',
    },
    actions: {
      sell: { choose: { kind: { min: 0, max: 6 } }, reward: 'min(demand, stock) - kind / 10' },
      dump: { choose: { kind: [1] }, effects: { stock: { binomial: [4, 0.5] } } },
    },
  },
  time: {
    parameters: { fare: [1, 3, 2], periods: 3 },
    variables: { seats: { min: 0, max: 2 } },
    actions: {
      offer: {
        choose: { price: { min: 10, max: 130, step: 10 } },
        when: 'step > 0 || price < 50',
        effects: {
          seats: { chance: { 'max(seats - 1, 0)': '10 / price', seats: '1 - 10 / price' } },
        },
        reward: 'fare[step] * sqrt(price) * (seats - next(seats))',
      },
    },
    finalReward: 'seats * step',
    initial: { seats: '2 - step' },
    horizon: 'periods',
    discount: 1,
  },
};
