// Shared by the set-up scripts. They run before `npm install`, so they use only Node itself.
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.resolve(__dirname, '..', '..');

// Scripts, and all that they start, neither fill nor clean the user's cache of converted files.
const usersCache = process.env.LIQUER_CACHE_DIR;
process.env.LIQUER_CACHE_DIR = '';

/** For the script that runs the product for a person. */
function useUsersCache() {
  if (usersCache === undefined) delete process.env.LIQUER_CACHE_DIR;
  else process.env.LIQUER_CACHE_DIR = usersCache;
}

function fail(message) {
  console.error(`\n${message}`);
  process.exit(1);
}

/** Run a program in the checkout, and stop with `hint` if it fails. */
function run(program, args, { hint = '', env, quiet = false } = {}) {
  const { status, error, stdout } = spawnSync(program, args, {
    cwd: ROOT,
    stdio: ['inherit', quiet ? 'pipe' : 'inherit', 'inherit'],
    env: { ...process.env, ...env }
  });
  if (status === 0) return;
  if (quiet && stdout) process.stdout.write(stdout);
  fail(
    `${[path.basename(program), ...args].join(' ')} failed${error ? `: ${error.message}` : ''}. ${hint}`.trim()
  );
}

/** A program's output, or undefined if it cannot be run or fails. */
function outputOf(program, args) {
  const { status, stdout } = spawnSync(program, args, { cwd: ROOT, encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

/** Run a script from an installed package. */
function runNode(script, args, options) {
  run(process.execPath, [path.join(ROOT, 'node_modules', script), ...args], options);
}

/** Run Node scripts at the same time, each given with its arguments. */
function sideBySide(...scripts) {
  const args = [path.join(__dirname, 'side-by-side.js'), ...scripts.map(s => JSON.stringify(s))];
  // The script that failed has said why.
  if (spawnSync(process.execPath, args, { cwd: ROOT, stdio: 'inherit' }).status !== 0)
    fail('A step above failed.');
}

function filesUnder(name) {
  const file = path.join(ROOT, name);
  if (!fs.statSync(file).isDirectory()) return [name];
  const names = fs.readdirSync(file).filter(entry => entry !== '__tests__');
  return names.sort().flatMap(entry => filesUnder(path.join(name, entry)));
}

/** A digest of the files and folders named, and of `key`. */
function digestOf(inputs, key = '') {
  const hash = createHash('sha256').update(key);
  for (const name of inputs.flatMap(filesUnder))
    hash.update(name).update(fs.readFileSync(path.join(ROOT, name)));
  return hash.digest('hex');
}

/** Do `work` unless `stamp` shows that it was done for the same `inputs` and `key`. */
function step(title, { stamp, inputs, key = '' }, work) {
  const digest = digestOf(inputs, key);
  const file = path.join(ROOT, stamp);
  if (fs.existsSync(file) && fs.readFileSync(file, 'utf8') === digest)
    return console.log(`✓ ${title}: up to date`);
  console.log(`… ${title}`);
  const started = Date.now();
  fs.rmSync(file, { force: true });
  work();
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, digest);
  console.log(`✓ ${title}: ${Math.round((Date.now() - started) / 1000)} s`);
}

module.exports = { ROOT, digestOf, fail, outputOf, run, runNode, sideBySide, step, useUsersCache };
