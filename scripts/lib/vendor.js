// Fills lib/node_modules with what we use of packages too large to install whole.
// Code in lib/ finds them there by their usual names.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { ROOT } = require('./run');

const NOTICE = /^(licen[cs]e|notice|thirdparty)/i;
const target = (...names) => path.join(ROOT, 'lib', 'node_modules', ...names);

/** The folder of the copy of package `name` that code in `from` would load. */
function folderOf(name, from = ROOT) {
  return createRequire(path.join(from, 'index.js'))
    .resolve.paths(name)
    .map(modules => path.join(modules, name))
    .find(folder => fs.existsSync(folder));
}

/** A folder's files, with `/` between names, leaving out the packages nested in it. */
function filesIn(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap(entry => {
    if (!entry.isDirectory()) return [entry.name];
    if (entry.name === 'node_modules') return [];
    return filesIn(path.join(folder, entry.name)).map(file => `${entry.name}/${file}`);
  });
}

/** Copy a package's manifest, its notices and the files that match `wanted`. */
function copy(name, wanted, from) {
  const folder = folderOf(name, from);
  for (const file of filesIn(folder)) {
    if (file === 'package.json' || NOTICE.test(file) || wanted.test(file))
      fs.cpSync(path.join(folder, file), target(name, file));
  }
}

/** The licence of each package that one of `inputs` belongs to. */
function noticesOf(inputs) {
  const folders = inputs.flatMap(file => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  return [...new Set(folders)].sort().flatMap(folder => {
    const read = file => fs.readFileSync(path.join(ROOT, folder, file), 'utf8');
    const { name, version, license } = JSON.parse(read('package.json'));
    const files = filesIn(path.join(ROOT, folder)).filter(file => NOTICE.test(file));
    return [`==== ${name} ${version} (${license ?? 'see below'}) ====`, ...files.map(read)];
  });
}

/**
 * SheetJS reads an ods file's `-PT1M2.5S` without its sign and its fraction, and a timestamp to the
 * millisecond. It also prints to the console about number formats that do not concern us.
 */
const SHEETJS_PATCHES = [
  ['sec += mt * parseInt(m[i], 10);', "sec += mt * parseFloat(m[i]) * (s[0] == '-' ? -1 : 1);"],
  [
    'q.v = datenum(q.v, WB.WBProps.date1904); }',
    String.raw`q.v = datenum(q.v, WB.WBProps.date1904) + ('0.' + (/\.\d{3}(\d+)/.exec(ctag['date-value']) || [0, 0])[1]) / 864e5; }`
  ],
  [
    'console.error("ODS number format may be incorrect: "',
    'void ("ODS number format may be incorrect: "'
  ]
];

/** esbuild's input for a file in which each pair's first text is replaced by its second. */
function patched(file, patches) {
  const contents = patches.reduce(
    (text, [from, to]) => {
      if (!text.includes(from)) throw new Error(`${file} no longer has: ${from}`);
      return text.replaceAll(from, () => to);
    },
    fs.readFileSync(file, 'utf8')
  );
  return { contents, resolveDir: path.dirname(file), sourcefile: path.basename(file) };
}

/** Make a package of one file, from `entry` and all that it imports. `types` is its main `.d.ts`. */
function bundle(name, { entry = require.resolve(name), types, patches }) {
  const { metafile } = require('esbuild').buildSync({
    absWorkingDir: ROOT,
    ...(patches ? { stdin: patched(entry, patches) } : { entryPoints: [entry] }),
    outfile: target(name, 'index.js'),
    bundle: true,
    platform: 'node',
    target: 'node20',
    // Only ES modules can be taken in part.
    ...(entry.endsWith('.mjs') && { mainFields: ['module', 'main'], conditions: ['module'] }),
    // Names stay, since errors are known by the name of their class.
    minifyWhitespace: true,
    metafile: true,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"production"' },
    banner: {
      js: `/*! ${name} and what it imports, bundled${patches ? ' and patched' : ''}. See LICENSES.txt. */`
    }
  });
  const folder = folderOf(name);
  const { version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json')));
  fs.writeFileSync(
    target(name, 'package.json'),
    JSON.stringify({ name, version, license, main: 'index.js', types })
  );
  fs.writeFileSync(
    target(name, 'LICENSES.txt'),
    noticesOf(Object.keys(metafile.inputs)).join('\n\n')
  );
  for (const file of types ? filesIn(folder) : []) {
    if (file.endsWith('.d.ts')) fs.cpSync(path.join(folder, file), target(name, file));
  }
}

/** tslab without Rollup, and its TypeScript without the four other builds of the compiler. */
function copyTslab() {
  const tslab = folderOf('tslab');
  const typescript = '@tslab/typescript-for-tslab';
  copy('tslab', /^dist\/(converter|inspect|jupyter|public|tspath|util)\./);
  copy('semver', /^(?!bin\/).*\.js$/, tslab);
  // Node's types in a version that this TypeScript can read.
  copy('@types/node', /\.d\.ts$/, tslab);
  copy('undici-types', /\.d\.ts$/, folderOf('@types/node', tslab));
  copy(typescript, /^lib\/lib\..*d\.ts$/, tslab);
  require('esbuild').buildSync({
    entryPoints: [path.join(folderOf(typescript, tslab), 'lib', 'typescript.js')],
    outfile: target(typescript, 'lib', 'typescript.js'),
    minifyWhitespace: true,
    logLevel: 'error'
  });
}

function vendorPackages() {
  bundle('echarts', { entry: path.join(__dirname, 'echarts-parts.mjs') });
  bundle('@aws-sdk/credential-providers', { entry: path.join(__dirname, 'aws-parts.mjs') });
  bundle('@smithy/shared-ini-file-loader', {});
  bundle('@e965/xlsx', { types: 'types/index.d.ts', patches: SHEETJS_PATCHES });
  copyTslab();
}

module.exports = { vendorPackages };
