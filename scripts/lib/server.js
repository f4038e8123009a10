const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const { ROOT } = require('./run');

/** Run `liquer serve` on a free port until `stop` is called or this process ends. */
async function startServer(cwd, ...words) {
  const args = [path.join(ROOT, 'bin', 'liquer.js'), 'serve', '--port', '0', ...words];
  const child = spawn(process.execPath, args, { cwd, env: process.env });
  const output = { errors: '' };
  child.stderr.on('data', text => (output.errors += text));
  process.once('exit', () => child.kill());
  const [line] = await Promise.race([once(child.stdout, 'data'), once(child, 'close')]);
  if (typeof line === 'number') throw new Error(output.errors);
  const [, url, token] = /(http\S+)\/\?token=(\w+)/.exec(line);
  const stop = async () => child.exitCode === null && child.kill() && (await once(child, 'exit'));
  return { url, token, output, stop };
}

module.exports = { startServer };
