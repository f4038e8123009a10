// Runs each argument, a JSON list of Node's arguments, at the same time. Fails if any of them does.
const { spawn } = require('node:child_process');
const { once } = require('node:events');

for (const args of process.argv.slice(2).map(text => JSON.parse(text))) {
  void once(spawn(process.execPath, args, { stdio: 'inherit' }), 'exit').then(([status]) => {
    if (status !== 0) process.exitCode = 1;
  });
}
