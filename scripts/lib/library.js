// Builds lib/, which is what Node runs. Each part is built again only when its own inputs change.
const fs = require('node:fs');
const path = require('node:path');
const { compileConfigValidator } = require('./config-validator');
const { ROOT, digestOf, runNode, step } = require('./run');
const { vendorPackages } = require('./vendor');

const inRoot = (...names) => path.join(ROOT, ...names);
/** Stamps are inside lib/, so that deleting lib/ has everything built again. */
const STAMPS = 'lib/.build';
const BROWSER_ONLY = ['widgets', 'extension'];

/** The code that decides how a file is read. A converted file is reused only by the same code. */
const READER = [
  ...['base', 'runtime', 'plan', 'dialects/duckdb', 'dataframe', 'formats'].map(
    name => `src/${name}`
  ),
  'src/query/plain-words.ts',
  'assembly',
  'scripts/lib/vendor.js',
  'package-lock.json'
];

/** tsc leaves the output of a deleted or renamed source file behind, where it could still be loaded. */
function removeOrphans(folder = '') {
  for (const entry of fs.readdirSync(inRoot('lib', folder), { withFileTypes: true })) {
    const name = path.join(folder, entry.name);
    if (['node_modules', '.build', 'config-validator.js'].includes(name)) continue;
    const source = entry.isDirectory() ? name : name.replace(/\.(d\.ts|js)$/, '.ts');
    const isCompiled = entry.isDirectory() || source !== name;
    if (isCompiled && !fs.existsSync(inRoot('src', source)))
      fs.rmSync(inRoot('lib', name), { recursive: true });
    else if (entry.isDirectory()) removeOrphans(name);
  }
}

function compileTypeScript(checksTypes) {
  const sources = fs
    .readdirSync(inRoot('src'))
    .filter(name => ![...BROWSER_ONLY, '__tests__'].includes(name))
    .map(name => `src/${name}`);
  const inputs = [...sources, 'tsconfig.base.json', 'tsconfig.json', 'package-lock.json'];
  const tsc = (...flags) =>
    runNode('typescript/bin/tsc', [
      ...['-p', 'tsconfig.json', '--incremental', '--tsBuildInfoFile', `${STAMPS}/tsc.json`],
      ...flags
    ]);
  let wasChecked = false;
  step('Library and kernel', { stamp: `${STAMPS}/typescript`, inputs }, () => {
    if (checksTypes) tsc();
    else tsc('--noCheck');
    wasChecked = checksTypes;
    removeOrphans();
  });
  // A quick build may have left lib/ up to date with its types unchecked.
  if (checksTypes) step('Types', { stamp: `${STAMPS}/types`, inputs }, () => wasChecked || tsc());
}

function compileWebAssembly() {
  const inputs = ['assembly', 'package-lock.json'];
  const flags = '-O3 --noAssert --runtime stub --enable simd --use abort= -o lib/scanner.wasm';
  step('WebAssembly', { stamp: `${STAMPS}/assembly`, inputs, key: flags }, () =>
    runNode('assemblyscript/bin/asc.js', ['assembly/index.ts', ...flags.split(' ')])
  );
}

function bundlePackages() {
  const scripts = ['vendor.js', 'aws-parts.mjs', 'echarts-parts.mjs', 'config-validator.js'];
  const inputs = [
    ...scripts.map(name => `scripts/lib/${name}`),
    'liquer.config.schema.json',
    'package-lock.json'
  ];
  step('Bundled packages', { stamp: `${STAMPS}/bundles`, inputs }, () => {
    fs.rmSync(inRoot('lib', 'node_modules'), { recursive: true, force: true });
    compileConfigValidator();
    vendorPackages();
  });
}

/** Without `checksTypes` the output is the same, and comes sooner. */
function buildLibrary({ checksTypes = true } = {}) {
  compileTypeScript(checksTypes);
  compileWebAssembly();
  bundlePackages();
  fs.writeFileSync(inRoot('lib', 'reader-version'), digestOf(READER));
}

module.exports = { buildLibrary };
