// Lays out in build/wheel what the Python wheel holds: the engine, and Jupyter's share of it.
const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('./lib/run');

require('./lib/build').build();
const { EXAMPLES, SAMPLES, SAMPLE_PACKAGE } = require('../lib/cli/examples');
const { copyInto } = require('../lib/cli/install');
const { placesIn } = require('../lib/cli/jupyter');

const STAGE = path.join(ROOT, 'build', 'wheel');
const ENGINE = path.join(STAGE, 'engine');
const OWN = ['package.json', 'LICENSE', 'bin', 'lib', 'labextension', 'liquer.config.schema.json'];
const NEW_GLIBC = /GLIBC_2\.(29|[3-9]\d)/;
const IS_GLIBC = Boolean(process.report.getReport().header.glibcVersionRuntime);

/** ZeroMQ's package has its addon for every system, and npm may install both kinds of Linux's. */
function suitsPlatform(file) {
  const [system, processor] = /zeromq\/build\/(\w+)(?:\/(\w+))?\//.exec(`${file}/`)?.slice(1) ?? [];
  if (system && (system !== process.platform || (processor ?? process.arch) !== process.arch))
    return false;
  if (!IS_GLIBC) return true;
  if (/(linux-?musl|-musl|\/musl-)/.test(file)) return false;
  // Its loader takes any of them that loads, and one that needs a new C library would narrow the wheel's tag.
  const isAddon = system && file.endsWith('.node');
  return !(isAddon && NEW_GLIBC.test(fs.readFileSync(path.join(ROOT, file), 'latin1')));
}

function copy(name) {
  fs.cpSync(path.join(ROOT, name), path.join(ENGINE, name), {
    recursive: true,
    filter(source) {
      const inner = path.relative(path.join(ROOT, name), source).split(path.sep);
      // A package's own packages have their own entries in the lock file.
      if (name.startsWith('node_modules') && inner[0] === 'node_modules') return false;
      return !/^\.(stamp|cache)$/.test(inner.at(-1)) && suitsPlatform([name, ...inner].join('/'));
    }
  });
}

fs.rmSync(STAGE, { recursive: true, force: true });
const { packages } = require('../package-lock.json');
const needed = Object.keys(packages).filter(
  name => name && !packages[name].dev && fs.existsSync(path.join(ROOT, name))
);
const examples = [
  ...EXAMPLES.map(name => `examples/${name}`),
  ...[...SAMPLES.map(name => `data/${name}`), 'datapackage.json'].map(
    name => `node_modules/${SAMPLE_PACKAGE}/${name}`
  )
];
[...OWN, ...needed, ...examples].forEach(copy);

const places = placesIn(path.join(STAGE, 'share', 'jupyter'));
// Jupyter puts its own Python in the place of "python", so no path of this machine is kept.
copyInto(places, ['python', '-m', 'jupyterlab_liquer']);
const owner = {
  packageManager: 'python',
  packageName: 'jupyterlab-liquer',
  uninstallInstructions: 'Run pip uninstall jupyterlab-liquer'
};
fs.writeFileSync(path.join(places.extension, 'install.json'), JSON.stringify(owner, null, 2));
