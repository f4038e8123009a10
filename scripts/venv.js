const { installPython } = require('./lib/jupyter');

installPython('JupyterLab in .venv', 'requirements.txt');
if (process.argv[2] === 'test') installPython('Test tools in .venv', 'requirements-test.txt');
