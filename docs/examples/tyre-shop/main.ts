// A slider changes a parameter, the plan runs off the main thread, and a simulation plays the policy.
// In a project that has fmdp-plan and esbuild installed, this serves it:
//
//   npx esbuild main.ts --bundle --splitting --format=esm --outdir=. --servedir=.
import { defineModel, planAsync, type PlanResult, Simulator, toPlot } from 'fmdp-plan';

const element = <T extends HTMLElement>(selector: string): T =>
  document.querySelector<T>(selector)!;
const slider = element<HTMLInputElement>('#fee');

function shopWith(fee: number) {
  return defineModel({
    parameters: { fee },
    variables: { stock: { min: 0, max: 30 }, due: { min: 0, max: 20 } },
    draws: { demand: { min: 0, max: 20 } },
    define: { sold: 'min(demand, stock)' },
    dynamics: { demand: { poisson: 5 }, stock: 'min(stock - sold + due, 30)' },
    actions: {
      order: {
        choose: { tyres: { min: 0, max: 20 } },
        effects: { due: 'tyres' },
        reward: '8 * sold',
        cost: 'fee * (tyres > 0) + 0.7 * stock',
      },
    },
    initial: { stock: 10, due: 0 },
    discount: 0.98,
  });
}

let running = new AbortController();

async function replan(): Promise<void> {
  // Ends the last plan, or the simulation that followed it.
  running.abort();
  const { signal } = (running = new AbortController());
  const model = shopWith(slider.valueAsNumber);
  element('#shown-fee').textContent = slider.value;
  element('#status').textContent = 'Planning…';
  const result = await planAsync(model, {
    signal,
    onProgress: ({ fractionDone }) =>
      (element<HTMLProgressElement>('#progress').value = fractionDone),
  });
  if (signal.aborted) return;
  element('#status').textContent = `The shop is worth ${result.initial!.value.toFixed(1)}.`;
  const svg = await toPlot(result.policy, { axes: ['stock', 'due'] });
  if (signal.aborted) return;
  element<HTMLImageElement>('#plot').src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await play(model, result.policy, signal);
}

async function play(
  model: ReturnType<typeof shopWith>,
  policy: PlanResult['policy'],
  signal: AbortSignal,
): Promise<void> {
  const table = element<HTMLTableSectionElement>('#weeks tbody');
  const simulator = new Simulator(model);
  table.replaceChildren();
  for (let [week, state] = [1, simulator.reset()]; !signal.aborted; week++) {
    const decision = policy.decision(state)!;
    const step = simulator.step(decision);
    const row = table.insertRow(0);
    for (const cell of [
      week,
      state.stock,
      state.due,
      decision.choices.tyres,
      step.reward.toFixed(1),
    ])
      row.insertCell().textContent = String(cell);
    table.rows[15]?.remove();
    state = step.state;
    await new Promise((resolve) => setTimeout(resolve, 600));
  }
}

slider.addEventListener('input', () => void replan());
void replan();
