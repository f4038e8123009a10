// Limits, bad disks and leaks. Runs each trial in faults/, or those named.
const path = require('node:path');
const { runTrials } = require('./lib/trials');

runTrials(path.join(__dirname, 'faults'), {
  limits: {},
  memory: {},
  'file-limits': {},
  level: {},
  'reader-level': {},
  'changing-file': {},
  'damaged-folders': {},
  'full-disk': { disk: '.', megabytes: 2 },
  'full-temp': { disk: 'temp', megabytes: 150 },
  'full-cache': { disk: 'cache', megabytes: 100 },
  'relay-full-disk': { disk: 'temp', megabytes: 60 },
  'relay-level': {}
});
