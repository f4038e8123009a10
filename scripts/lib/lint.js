const fs = require('node:fs');
const path = require('node:path');
const { PYTHON } = require('./jupyter');
const { ROOT, fail, run, runNode } = require('./run');

const MAX_FILES = 20;

function checkFolderSizes(folder) {
  const entries = fs.readdirSync(path.join(ROOT, folder), { withFileTypes: true });
  const files = entries.filter(entry => entry.isFile()).length;
  if (files > MAX_FILES)
    fail(`${folder} has ${files} files, and a folder may have ${MAX_FILES}. Split it by job.`);
  for (const entry of entries) if (entry.isDirectory()) checkFolderSizes(`${folder}/${entry.name}`);
}

/** The checks that read the code without running it, quickest first. */
function lint() {
  console.log('… Folder sizes, Ruff, mypy, imports, unused code, ESLint and Prettier');
  checkFolderSizes('src');
  run(PYTHON, ['scripts/lib/python_imports.py', 'python/jupyterlab_liquer']);
  run(PYTHON, ['-m', 'ruff', 'check', '--no-cache', '.']);
  run(PYTHON, ['-m', 'mypy']);
  runNode('dependency-cruiser/bin/dependency-cruise.mjs', ['src'], {
    hint: 'The rules are in .dependency-cruiser.js.'
  });
  runNode('knip/bin/knip.js', ['--no-progress'], {
    hint: 'Remove what is unused. A file that is started by its path is listed in knip.jsonc.'
  });
  runNode('eslint/bin/eslint.js', ['--max-warnings', '0', '.']);
  runNode('prettier/bin/prettier.cjs', ['--check', '.'], { hint: 'Run "npm run format".' });
}

module.exports = { lint };
