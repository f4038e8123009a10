const assert = require('node:assert');
const { fork } = require('node:child_process');
const { once } = require('node:events');

/** Run a trial's own file in a child. Whatever it does wrong fails the trial. */
function startChild(file, ...args) {
  const child = fork(file, args, { execArgv: [] });
  const stop = () => child.kill('SIGKILL');
  process.once('exit', stop);
  const ended = once(child, 'exit').then(([code, signal]) => {
    process.off('exit', stop);
    assert(code === 0 || (child.killed && signal === 'SIGKILL'), 'A child process failed');
  });
  return {
    ended,
    said: once(child, 'message', { signal: AbortSignal.timeout(120_000) }).then(([said]) => said),
    tell: message => child.send(message),
    kill: () => (stop(), ended)
  };
}

/** The same fractions on every run, spread evenly between 0 and 1. */
const fraction = index => (index * 0.618034) % 1;

module.exports = { fraction, startChild };
