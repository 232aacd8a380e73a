#!/usr/bin/env node
// CommonJS (see package.json here), because starting the ES module loader takes time.
require('../dist/command/main.cjs');
