// Kills processes while they work. Runs each trial in crash/, or those named.
const path = require('node:path');
const { runTrials } = require('./lib/trials');

runTrials(path.join(__dirname, 'crash'), { store: {}, readers: {}, rivals: {}, relay: {} });
