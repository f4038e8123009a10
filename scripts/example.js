const path = require('node:path');
const { ROOT } = require('./lib/run');

require('./lib/build').build();
const [name, ...words] = process.argv.slice(2);
process.chdir(path.join(ROOT, 'examples', name));
require('../lib/cli/main').main(['serve', ...words]);
