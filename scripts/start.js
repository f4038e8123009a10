const { spawn } = require('node:child_process');

const { JUPYTER_ENV, PYTHON, setUp } = require('./lib/jupyter');
const { ROOT, useUsersCache } = require('./lib/run');

setUp();
useUsersCache();

const given = process.argv.slice(2);
const asRoot = process.getuid?.() === 0 ? ['--allow-root'] : [];
const opensTour = given.some(word => word.includes('default_url'))
  ? []
  : ['--LabApp.default_url=/lab/tree/examples/tour.ipynb'];
const lab = spawn(PYTHON, ['-m', 'jupyterlab', ...opensTour, ...asRoot, ...given], {
  cwd: ROOT,
  stdio: 'inherit',
  env: { ...process.env, ...JUPYTER_ENV }
});
// Ctrl+C reaches JupyterLab from the terminal, and it asks before it stops.
process.on('SIGINT', () => undefined).on('SIGTERM', () => lab.kill());
lab.on('exit', code => process.exit(code ?? 1));
