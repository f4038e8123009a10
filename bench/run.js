// Runs LiQuer beside its peers, checks that they agree, and prints medians and ratios.
// Name parts to run only those, as in `npm run bench -- questions`.
const { fail } = require('../scripts/lib/run');
const { preparePeers } = require('./measure');

const PARTS = {
  files: require('./files'),
  brushing: require('./brushing'),
  writing: require('./writing'),
  questions: require('./questions'),
  shapes: require('./shapes'),
  everyday: require('./everyday'),
  python: require('./python')
};

const flags = process.argv.filter(word => word.startsWith('--'));
const named = process.argv.slice(2).filter(word => !flags.includes(word));
// The words after `shapes` name its cases and shapes.
const names = named.includes('shapes') ? named.splice(named.indexOf('shapes') + 1) : [];
if (named.some(name => !(name in PARTS))) fail(`The parts are ${Object.keys(PARTS).join(', ')}.`);

async function main() {
  preparePeers();
  for (const name of named.length > 0 ? named : Object.keys(PARTS)) {
    console.log(`\n## ${name}\n`);
    await PARTS[name]({ isLarge: flags.includes('--large'), names, flags });
  }
}

main();
