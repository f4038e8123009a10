#!/usr/bin/env node
const fs = require('node:fs');
const path = require('node:path');

if (!fs.existsSync(path.join(__dirname, '..', 'lib', 'cli', 'main.js'))) {
  console.error('liquer is not built yet. Run "npm run build" in its folder.');
  process.exit(1);
}
require('../lib/cli/main').main(process.argv.slice(2));
