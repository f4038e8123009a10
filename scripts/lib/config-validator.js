const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('./run');

/** Compile the configuration's schema to plain code, so that no program waits for Ajv to load. */
function compileConfigValidator() {
  const Ajv = require('ajv');
  const ajv = new Ajv({
    code: { source: true },
    allErrors: true,
    allowUnionTypes: true,
    // JSON's 1e999 is a way to write "no limit".
    strictNumbers: false,
    // Errors carry their part of the schema, from which a near key is suggested.
    verbose: true
  });
  const validate = ajv.compile(require('../../liquer.config.schema.json'));
  const code = require('ajv/dist/standalone')(ajv, validate);
  fs.writeFileSync(path.join(ROOT, 'lib', 'config-validator.js'), code);
}

module.exports = { compileConfigValidator };
