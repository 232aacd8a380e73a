#!/usr/bin/env bash
# Installs the package into an empty folder, and uses the command, the imports and their types.
# With no argument it installs the tarball of `npm pack`; with `git`, the last commit.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

if [[ ${1:-} == git ]]; then
  package="git+file://$root"
else
  (cd "$root" && npm pack --silent --pack-destination "$scratch" >/dev/null)
  package=$(echo "$scratch"/*.tgz)
fi

mkdir "$scratch/consumer"
cd "$scratch/consumer"
echo '{ "private": true, "type": "module" }' >package.json
npm install --no-audit --no-fund --loglevel error "$package"

cat >use.ts <<'SOURCE'
import { defineModel, plan, planAsync, serializePolicy, toSvg } from 'fmdp-plan';
import { loadModel, loadPolicy } from 'fmdp-plan/node';
import { parsePolicy } from 'fmdp-plan/policy';
import { Distribution } from 'fmdp-plan/probability';

if (Distribution.fromSamples([1, 3]).mean() !== 2) throw new Error('Wrong mean.');
const { initial } = plan(await loadModel('node_modules/fmdp-plan/models/pump.json'));
if (!initial || Math.abs(initial.value - 44.773635) > 2e-5) throw new Error('Wrong value.');
if (!(await toSvg(await loadPolicy('policy.json'))).includes('<svg')) throw new Error('No SVG.');

const { policy } = plan(
  defineModel({
    variables: { lit: 'boolean' },
    actions: { wait: {}, press: { effects: { lit: true } } },
    reward: 'lit',
  }),
);
const action: 'wait' | 'press' | undefined = policy.action({ lit: false });
if (action !== 'press') throw new Error('Wrong action.');
const later = await planAsync(await loadModel('node_modules/fmdp-plan/models/pump.json'));
const saved = await parsePolicy(serializePolicy(later.policy));
if (saved.value(initial.state!) !== initial.value) throw new Error('Wrong saved value.');
// @ts-expect-error The model's variable names are part of the type.
export const misspelt = () => policy.action({ lid: false });
SOURCE

cat >threads.mjs <<'SOURCE'
import { availableParallelism } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { defineModel, plan } from 'fmdp-plan';

let [helpers, fault] = [0];
process.on('worker', (worker) => {
  helpers++;
  worker.on('error', (error) => (fault = error));
});
plan(
  defineModel({
    variables: { stock: { min: 0, max: 400 }, due: { min: 0, max: 200 } },
    draws: { demand: { min: 0, max: 200 } },
    dynamics: { demand: { poisson: 90 }, stock: 'min(max(stock - demand, 0) + due, 400)' },
    actions: { order: { choose: { q: { min: 0, max: 200 } }, effects: { due: 'q' } } },
    reward: '-abs(stock - 150)',
  }),
);
await setTimeout(300);
if (fault) throw fault;
if (helpers !== Number(availableParallelism() > 1)) throw new Error(`${helpers} second threads.`);
if (process.getActiveResourcesInfo().includes('MessagePort')) throw new Error('It keeps Node alive.');
SOURCE

npx --no-install fmdp-plan node_modules/fmdp-plan/models/coffee.json -o policy.json --svg policy.svg >/dev/null
grep -q '<svg' policy.svg
npx --no-install fmdp-plan report node_modules/fmdp-plan/models/pump.json -o pump.html >/dev/null
grep -q '<svg' pump.html
# No skipLibCheck, and neither Node's nor the DOM's types: the declarations must stand alone.
"$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 --lib es2022 use.ts
node use.js
node threads.mjs
test -f node_modules/fmdp-plan/docs/library.md
node -e "if (process.features.require_module) require('fmdp-plan').plan.call" --input-type=commonjs
node -e "require('fmdp-plan/schema/model.schema.json'); require('fmdp-plan/package.json')" --input-type=commonjs
echo "Installed from ${1:-the tarball}: the command, the imports and their types work."
bash "$root/scripts/check-node-versions.sh"
