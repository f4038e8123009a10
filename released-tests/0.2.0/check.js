// What release 0.2.0 stored, offered and answered, which every later release must keep.
// Usage, from the root of a built project: node released-tests/0.2.0/check.js
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
// The user's cache of converted files is neither read nor filled.
process.env.LIQUER_CACHE_DIR = '';
const { PYTHON } = require('../../scripts/lib/jupyter');
const { root, surfaceOf } = require('../surface');
const { enterFolder, answerOf } = require('./record');
const answers = require('./answers.json');
const released = require('./surface.json');

const PYTHON_NAMES = `
import jupyterlab_liquer as lq
for name in "Column LiquerError command evaluate first_command load_ipython_extension".split(): getattr(lq, name)
for name in "to_pandas to_polars to_arrow save count __arrow_c_stream__".split(): getattr(lq.Result, name)`;

async function main() {
  const temp = enterFolder();
  const now = await surfaceOf(temp);
  const lost = (old, kept = []) => old.filter(name => !kept.includes(name));
  const failures = [
    ...['exports', 'routes'].flatMap(part => lost(released[part], now[part])),
    ...['types', 'cli'].flatMap(part =>
      Object.entries(released[part]).flatMap(([name, old]) =>
        now[part][name] ? lost(old, now[part][name]).map(each => `${name} ${each}`) : name
      )
    ),
    ...lost(Object.keys(released.commands), Object.keys(now.commands))
  ].map(name => `gone: ${name}`);
  try {
    const env = {
      ...process.env,
      PYTHONPATH: path.join(root, 'python'),
      PYTHONDONTWRITEBYTECODE: '1'
    };
    execFileSync(PYTHON, ['-c', PYTHON_NAMES], { env, stdio: 'pipe' });
  } catch (error) {
    failures.push(`Python: ${error.stderr ?? error.message}`);
  }
  for (const [query, was] of Object.entries(answers)) {
    const is = await answerOf(query).catch(error => error.message);
    if (is !== was)
      failures.push(`${query}\n  was ${JSON.stringify(was)}\n  is  ${JSON.stringify(is)}`);
  }
  process.chdir(root);
  fs.rmSync(temp, { recursive: true });
  console.log(
    [
      ...failures,
      `${Object.keys(answers).length} answers and the interface: ${failures.length} failed`
    ].join('\n')
  );
  process.exit(failures.length ? 1 : 0);
}

main();
