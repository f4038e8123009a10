const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('./lib/run');

require('./lib/build').build();
const { createEngine } = require('../lib');
const { commandReference } = require('../lib/commands/reference');
fs.writeFileSync(path.join(ROOT, 'docs', 'commands.md'), commandReference(createEngine()));
