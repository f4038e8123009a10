require('./lib/jupyter').installPython({ forTests: process.argv[2] === 'test' });
