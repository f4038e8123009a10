const path = require('node:path');
const { run, step } = require('../../scripts/lib/run');
const { FOLDER, PEER_PYTHON } = require('../measure');

const make = (...words) => run(PEER_PYTHON, [path.join(__dirname, 'make.py'), ...words]);

/** Write the eight files in the benchmark's folder, unless they are there. */
function prepareFiles() {
  step('Files', { stamp: 'build/bench/.files', inputs: ['bench/files/make.py'] }, () =>
    make(FOLDER)
  );
}

/** The same for the files and folders of unusual shapes. */
function prepareShapes() {
  step('Shapes', { stamp: 'build/bench/.file-shapes', inputs: ['bench/files/shapes.py'] }, () =>
    run(PEER_PYTHON, [path.join(__dirname, 'shapes.py'), FOLDER])
  );
}

module.exports = { make, prepareFiles, prepareShapes };
