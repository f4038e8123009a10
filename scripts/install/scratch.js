// An empty home for what the install tests put in place.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-install-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
const env = {
  ...process.env,
  LIQUER_HOME: path.join(scratch, 'home'),
  JUPYTER_DATA_DIR: path.join(scratch, 'data'),
  JUPYTER_CONFIG_DIR: path.join(scratch, 'config')
};

module.exports = { env, scratch };
