// Installs the packed project and its last commit into empty folders, and uses them as a new user would.
const assert = require('node:assert');
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { pathToFileURL } = require('node:url');
const { chromium: browsers, expect } = require('@playwright/test');
const { chromium } = require('./lib/chromium');
const { pythonIn, setUp } = require('./lib/jupyter');
const { freePort } = require('./lib/postgres');
const { ROOT } = require('./lib/run');

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-install-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
const env = {
  ...process.env,
  LIQUER_HOME: path.join(scratch, 'home'),
  JUPYTER_DATA_DIR: path.join(scratch, 'data'),
  JUPYTER_CONFIG_DIR: path.join(scratch, 'config')
};
const node = (cwd, ...words) =>
  execFileSync(process.execPath, words, { cwd, env, encoding: 'utf8' }).trim();
const npm = (cwd, ...words) => node(cwd, process.env.npm_execpath, ...words, '--loglevel=error');
const LIQUER = path.join('node_modules', 'jupyterlab-liquer', 'bin', 'liquer.js');

function installLibrary(name, source) {
  const cwd = path.join(scratch, name);
  fs.mkdirSync(cwd);
  fs.writeFileSync(path.join(cwd, 'package.json'), '{}');
  npm(cwd, 'install', '--no-audit', '--no-fund', source);
  const unwanted = fs
    .readdirSync(path.join(cwd, 'node_modules'))
    .filter(name => /jest|playwright|^@(jupyter|lumino|codemirror)|embedded/.test(name));
  assert.deepEqual(unwanted, []);
  // Large enough for the reader that needs the package's WebAssembly file.
  fs.writeFileSync(path.join(cwd, 'a.csv'), `k,n\n${'a,2\n'.repeat(600_000)}`);
  const use =
    "evaluate('df_from-a.csv/groupby_max-n').then(state => state.get().rows()).then(([row]) => console.log(String(row.n)))";
  const files = {
    'a.cjs': `const { evaluate } = require('jupyterlab-liquer'); ${use}`,
    'a.mjs': `import { evaluate } from 'jupyterlab-liquer'; ${use}`
  };
  for (const [file, text] of Object.entries(files)) {
    fs.writeFileSync(path.join(cwd, file), text);
    assert.equal(node(cwd, file), '2');
  }
  fs.writeFileSync(
    path.join(cwd, 'a.mts'),
    "import { evaluate } from 'jupyterlab-liquer';\n// @ts-expect-error A query is text.\nawait evaluate(1);"
  );
  node(
    cwd,
    require.resolve('typescript/bin/tsc'),
    ...'a.mts --noEmit --strict --module node16 --target es2022'.split(' ')
  );
  console.log(`✓ From ${name}: import, require and types, with no browser or test packages`);
  return cwd;
}

async function runTour(cwd, program, ...lead) {
  for (const name of ['tour.ipynb', 'data'])
    fs.cpSync(path.join(ROOT, 'examples', name), path.join(cwd, name), { recursive: true });
  const port = await freePort();
  const options = [
    '--no-browser',
    '--allow-root',
    `--port=${port}`,
    '--IdentityProvider.token=t',
    '--expose-app-in-browser',
    '--LabApp.news_url=',
    '--LabApp.extension_manager=readonly',
    '--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate'
  ];
  const lab = spawn(program, [...lead, ...options], { cwd, env, stdio: 'ignore' });
  const browser = await browsers.launch({ executablePath: chromium() });
  try {
    const page = await browser.newPage();
    while (
      !(await page
        .goto(`http://127.0.0.1:${port}/lab/tree/tour.ipynb?token=t&reset`)
        .catch(() => undefined))
    ) {
      assert.equal(lab.exitCode, null, 'JupyterLab stopped');
      await sleep(500);
    }
    await page.waitForFunction(
      'window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === "idle"'
    );
    await page.evaluate('jupyterapp.commands.execute("notebook:run-all-cells")');
    const { cells } = await page.evaluate('jupyterapp.shell.currentWidget.model.toJSON()');
    const code = cells.filter(cell => cell.cell_type === 'code');
    assert(
      code.length > 0 &&
        code.every(
          cell =>
            cell.execution_count && cell.outputs.every(output => output.output_type !== 'error')
        ),
      'The tour failed'
    );
    await page.evaluate(
      'jupyterapp.commands.execute("liquer:explore", { query: "df_from-data~Istocks.csv" })'
    );
    await expect(page.locator('#liquer-explorer')).toContainText('MSFT', { timeout: 30_000 });
  } finally {
    await browser.close();
    if (lab.kill()) await once(lab, 'exit');
  }
}

async function main() {
  setUp();
  const tarball = path.join(
    scratch,
    npm(ROOT, 'pack', '--pack-destination', scratch).split('\n').at(-1)
  );
  await runTour(installLibrary('the tarball', tarball), process.execPath, LIQUER, 'lab');
  console.log('✓ liquer lab runs the tour and the panel');

  const cwd = installLibrary('git', `git+${pathToFileURL(ROOT)}`);
  // With no JupyterLab on the PATH, `liquer lab` has made a fresh one.
  const own = pythonIn(path.join(env.LIQUER_HOME, 'lab'));
  env.PATH = path.dirname(own) + path.delimiter + env.PATH;
  assert.throws(
    () => node(cwd, LIQUER, 'doctor'),
    ({ stdout }) => stdout.includes('✗ Kernel: It is not installed')
  );
  node(cwd, LIQUER, 'install');
  node(cwd, LIQUER, 'doctor');
  await runTour(cwd, 'jupyter-lab');
  console.log(
    '✓ After liquer install, doctor finds no fault, and JupyterLab runs the tour and the panel'
  );
}

main();
