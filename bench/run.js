// Runs LiQuer beside its peers, checks that they agree, and prints medians and ratios.
// Name parts to run only those, as in `npm run bench -- questions`.
const { fail } = require('../scripts/lib/run');
const { preparePeers } = require('./measure');

const PARTS = {
  files: require('./files'),
  brushing: require('./brushing'),
  writing: require('./writing'),
  questions: require('./questions'),
  everyday: require('./everyday'),
  python: require('./python')
};

const words = process.argv.slice(2);
const named = words.filter(word => !word.startsWith('--'));
if (named.some(name => !(name in PARTS))) fail(`The parts are ${Object.keys(PARTS).join(', ')}.`);
preparePeers();
for (const name of named.length > 0 ? named : Object.keys(PARTS)) {
  console.log(`\n## ${name}\n`);
  PARTS[name]({ isLarge: words.includes('--large') });
}
