// Runs a worker's requests one by one, and kills it when one takes too much time or memory.
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const readline = require('node:readline');

const MAX_SECONDS = 20;
const MAX_MB = 4000;
/** A worker that keeps this much after a case is replaced, so that the next case's peak is its own. */
const MAX_KEPT_MB = 300;

function residentMB(pid) {
  try {
    const kB =
      process.platform === 'linux'
        ? /VmRSS:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1]
        : execFileSync('ps', ['-o', 'rss=', '-p', String(pid)]);
    return Number(kB) / 1000;
  } catch {
    return 0; // It has just ended.
  }
}

class CappedWorker {
  /** `opening` is the request that each new process gets first. */
  constructor([program, ...words], cwd, opening) {
    this.spawn = () => spawn(program, words, { cwd, stdio: ['pipe', 'pipe', 'inherit'] });
    this.opening = opening;
  }

  async open() {
    this.child = this.spawn();
    this.closed = once(this.child, 'close');
    this.lines = readline.createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
    const figures = await this.send(this.opening);
    if (figures.failure) throw new Error(`${this.opening.open} did not open: ${figures.failure}`);
    this.loadedMB = residentMB(this.child.pid);
    return figures;
  }

  /** The worker's figures and its peak memory, or a `failure`. */
  async ask(request) {
    if (!this.child) await this.open();
    const figures = await this.send(request);
    if (this.child && residentMB(this.child.pid) > this.loadedMB + MAX_KEPT_MB) await this.close();
    return figures;
  }

  async send(request) {
    const { child } = this;
    const deadline = performance.now() + MAX_SECONDS * 1000;
    let mb = residentMB(child.pid);
    let cap;
    const watch = setInterval(() => {
      mb = Math.max(mb, residentMB(child.pid));
      if (mb > MAX_MB) cap ??= `${MAX_MB} MB`;
      if (performance.now() > deadline) cap ??= `${MAX_SECONDS} s`;
      if (cap) child.kill('SIGKILL');
    }, 10);
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const { value } = await this.lines.next();
    clearInterval(watch);
    if (value && !cap) return { ...JSON.parse(value), mb };
    await this.close();
    // It counts as the whole time allowed, so that a kill cannot improve the mean.
    const ms = MAX_SECONDS * 1000;
    return { failure: cap ? `Killed at ${cap}` : 'The process ended', ms, cpu: ms, mb };
  }

  async close() {
    this.child?.stdin.destroy();
    this.child = undefined;
    await this.closed;
  }
}

module.exports = { CappedWorker };
