const fs = require('node:fs');
const path = require('node:path');
const { buildLibrary } = require('./library');
const { ROOT, fail, run, runNode, step } = require('./run');

const inRoot = (...names) => path.join(ROOT, ...names);

function npm(...words) {
  const args = [...words, '--loglevel=error'];
  const hint = 'Can this machine reach the npm registry?';
  // Under `npm run`, npm names its own script, which works on every platform.
  const script = process.env.npm_execpath;
  if (script?.endsWith('npm-cli.js')) run(process.execPath, [script, ...args], { hint });
  else run('npm', args, { hint });
}

function installPackages() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19))
    fail(`Node 20.19 or later is needed; this is ${process.version}.`);
  step(
    'npm packages',
    { stamp: 'node_modules/.liquer-stamp', inputs: ['package-lock.json'] },
    () => {
      // Tells our `prepare` script that the build follows anyway.
      process.env.LIQUER_BUILD_FOLLOWS = 'yes';
      npm('ci', '--include=dev', '--no-audit', '--no-fund');
      // tslab's old TypeScript has a `tsc` too; this makes `npx tsc` ours.
      npm('rebuild', 'typescript');
    }
  );
}

/** The browser cannot import the registry of formats, so it gets a copy of the extensions. */
function writeTableExtensions() {
  const file = 'build/table-extensions.js';
  const { READ_EXTENSIONS } = require(inRoot('lib/formats/extensions'));
  fs.mkdirSync(inRoot('build'), { recursive: true });
  fs.writeFileSync(
    inRoot(file),
    `export const TABLE_EXTENSIONS = ${JSON.stringify(READ_EXTENSIONS)};\n`
  );
  return file;
}

/** The builder bundles a package's `main`, so the browser code gets a package of its own. */
function buildExtension() {
  const tableExtensions = writeTableExtensions();
  const inputs = [
    tableExtensions,
    'src/extension',
    'src/widgets',
    'src/protocol',
    'src/query',
    'src/base',
    'style',
    'schema',
    'tsconfig.base.json',
    'tsconfig.browser.json',
    'package-lock.json'
  ];
  step('JupyterLab extension', { stamp: 'labextension/.stamp', inputs }, () => {
    const staging = inRoot('build', 'extension');
    fs.rmSync(staging, { recursive: true, force: true });
    runNode('typescript/bin/tsc', ['-p', 'tsconfig.browser.json']);
    fs.copyFileSync(inRoot(tableExtensions), path.join(staging, 'lib/widgets/table-extensions.js'));
    for (const folder of ['style', 'schema'])
      fs.cpSync(inRoot(folder), path.join(staging, folder), { recursive: true });
    const { name, version, description, license } = require(inRoot('package.json'));
    const jupyterlab = { extension: true, outputDir: '../../labextension', schemaDir: 'schema' };
    const manifest = {
      name,
      version,
      description,
      license,
      main: 'lib/extension/index.js',
      styleModule: 'style/index.js',
      jupyterlab
    };
    fs.writeFileSync(path.join(staging, 'package.json'), JSON.stringify(manifest, null, 2));
    runNode(
      '@jupyter/builder/lib/build-labextension.js',
      ['--core-package-file', coreFile(staging), staging],
      { quiet: true }
    );
    fs.copyFileSync(inRoot('style', 'logo.svg'), inRoot('labextension', 'logo.svg'));
  });
}

/** JupyterLab's list of shared packages, accepting any release of their major version. */
function coreFile(staging) {
  const core = JSON.parse(
    fs.readFileSync(inRoot('node_modules/@jupyterlab/core-meta/core.package.json'), 'utf8')
  );
  for (const versions of [core.dependencies, core.resolutions]) {
    for (const name of Object.keys(versions))
      versions[name] = versions[name].replace(/^[~^]([1-9]\d*)\..*/, '^$1.0.0');
  }
  const file = path.join(staging, 'core.package.json');
  fs.writeFileSync(file, JSON.stringify(core));
  return file;
}

function build() {
  installPackages();
  buildLibrary();
  buildExtension();
}

module.exports = { build, buildExtension, installPackages };
