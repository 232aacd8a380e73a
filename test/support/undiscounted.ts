// Models at discount 1 whose answers can be worked out by hand.
import { parseModel } from '../../src/index.js';

export const ENGINES = ['table', 'diagram', 'tree'] as const;

export const modelOf = (file: object) => parseModel(JSON.stringify(file));

/**
 * The crossing takes 4 steps on average, each at 1 of time and 1 of fare, so the deck is worth −8
 * and the quay −10. Swimming may end on the reef, where the view never makes up for the time.
 */
export const FERRY = {
  variables: { at: ['quay', 'deck', 'reef', 'port'] },
  actions: {
    ride: {
      when: 'at != reef',
      effects: {
        at: { if: 'at == quay', then: 'deck', else: { chance: { port: 0.25, deck: 0.75 } } },
      },
      cost: 1,
    },
    swim: {
      effects: {
        at: { if: 'at == quay', then: { chance: { port: 0.8, reef: 0.2 } }, else: 'reef' },
      },
    },
  },
  goals: {
    time: { reward: 'at == port ? 0 : -1' },
    view: { reward: 'at == reef', weight: 0.5 },
  },
  terminal: 'at == port',
  initial: { at: 'quay' },
  discount: 1,
};

/**
 * A dry plot pays 1 for ever. A wet one alternates with a ripe one, which pays 4: a gain of 2, with
 * biases of −1 and 1. Digging costs 3, so a new plot has the bias −3 − 2 − 1.
 */
export const FARM = {
  variables: { plot: ['fresh', 'dry', 'wet', 'ripe'] },
  dynamics: {
    plot: { switch: 'plot', cases: { fresh: 'dry', dry: 'dry', wet: 'ripe', ripe: 'wet' } },
  },
  actions: {
    settle: { reward: 'plot == fresh ? 10 : 0' },
    dig: {
      effects: {
        plot: { switch: 'plot', cases: { fresh: 'wet', dry: 'dry', wet: 'ripe', ripe: 'wet' } },
      },
      cost: 3,
    },
  },
  goals: { grain: { reward: 'plot == dry' }, rice: { reward: 'plot == ripe', weight: 4 } },
  initial: { plot: 'fresh' },
  objective: 'average',
};

/** Staying is free, and leaving costs 7. The wage and the rent of staying cancel. */
export const LODGER = {
  variables: { gone: 'boolean' },
  actions: { stay: {}, leave: { effects: { gone: true }, cost: 7 } },
  goals: { wage: { reward: '!gone', weight: 2 }, rent: { reward: '!gone', weight: -2 } },
  terminal: 'gone',
  initial: { gone: false },
  discount: 1,
};
