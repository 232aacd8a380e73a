#!/usr/bin/env bash
# Runs the package that is installed in the present folder on the oldest Node that `engines` admits
# and on the newest there is, through a pipe and on a terminal. check-install.sh calls it.
set -euo pipefail
package=$PWD/node_modules/fmdp-plan
oldest=$(node -p "/^>=(\d+\.\d+)$/.exec(require('$package/package.json').engines.node)[1]")

on_terminal() {
  if [[ $(uname) == Darwin ]]; then script -q /dev/null bash -c "$1"; else script -qec "$1" /dev/null; fi
}

check() (
  mkdir "node-$1"
  cd "node-$1"
  npm install --prefix . --no-audit --no-fund --loglevel error "node@$1" >/dev/null
  PATH=$PWD/node_modules/node/bin:$package/../.bin:$PATH
  # Without its install script the package has no program, and the usual Node would stand in.
  [[ $(node --version) == "v$(node -p "require('./node_modules/node/package.json').version")" ]]

  cp "$package/models/pump.json" .
  fmdp-plan pump.json -o policy.json --svg policy.svg >piped.txt
  grep -q '44\.773' piped.txt
  on_terminal 'fmdp-plan pump.json && fmdp-plan simulate pump.json --episodes 5 --log log.csv' \
    </dev/null >terminal.txt || { cat terminal.txt; exit 1; }
  grep -q '44\.773' terminal.txt
  cp ../use.js use.mjs
  ln -s "$package" node_modules/fmdp-plan
  node use.mjs
  cp ../threads.mjs .
  node threads.mjs
  echo "Node $(node --version) runs the command and the library."
)

check "$oldest.0" &
first=$!
check latest &
status=0
wait "$!" || status=1
wait "$first" || status=1
exit "$status"
