// The quick loop: builds what is stale, and passes its arguments to Jest. Workers and WebAssembly
// load from lib/, so Jest alone could test old code.
const fs = require('node:fs');
const path = require('node:path');
const { buildExtension, installPackages } = require('./lib/build');
const { TEST_ENV, installPython } = require('./lib/jupyter');
const { buildLibrary } = require('./lib/library');
const { ROOT, runNode } = require('./lib/run');

installPackages();
// Some tests start moto, a stand-in for S3, or compare with Python's libraries.
installPython({ forTests: true });
buildLibrary({ checksTypes: false });
// The test of `liquer install` needs an extension to copy, but not a fresh one.
if (!fs.existsSync(path.join(ROOT, 'labextension', '.stamp'))) buildExtension();
runNode('jest/bin/jest.js', process.argv.slice(2), { env: TEST_ENV });
