// An agent learns to water a plant, inside a simulation that it knows nothing about.
import { SDYNA } from 'fmdp-plan';

type Soil = 'dry' | 'moist' | 'wet';
type Reading = { soil: Soil; sunny: boolean };
type Action = 'wait' | 'water';

/** The host's own simulation: plain code, with its own random numbers. */
class Greenhouse {
  private moisture = 0;
  private sunny = false;
  private noise = 1;

  read(): Reading {
    return { soil: (['dry', 'moist', 'wet'] as const)[this.moisture], sunny: this.sunny };
  }

  /** Gives the day's growth, less the price of the water. Only moist soil lets the plant grow. */
  passDay(action: Action): number {
    const profit = (this.moisture === 1 ? 1 : 0) - (action === 'water' ? 0.1 : 0);
    const dries = this.random() < (this.sunny ? 0.9 : 0.1);
    const change = Number(action === 'water') - Number(dries);
    this.moisture = Math.min(2, Math.max(0, this.moisture + change));
    if (this.random() < 0.3) this.sunny = !this.sunny;
    return profit;
  }

  private random(): number {
    this.noise = (this.noise * 48_271) % 2_147_483_647;
    return this.noise / 2_147_483_647;
  }
}

const agent = new SDYNA<Reading, Action>(
  {
    variables: [
      { name: 'soil', values: ['dry', 'moist', 'wet'] },
      { name: 'sunny', values: [false, true] },
    ],
    actions: ['wait', 'water'],
  },
  { seed: 1, discount: 0.9 },
);

const greenhouse = new Greenhouse();
for (let day = 0; day < 3000; day++) {
  const state = greenhouse.read();
  const action = agent.act(state);
  const reward = greenhouse.passDay(action);
  agent.observe({ state, action, reward, next: greenhouse.read() });
}

const policy = agent.policy();
for (const soil of ['dry', 'moist', 'wet'] as const) {
  for (const sunny of [false, true]) {
    console.log(`${soil}, ${sunny ? 'sunny' : 'cloudy'}: ${policy.action({ soil, sunny })}`);
  }
}
