import fs from 'node:fs';
import readline from 'node:readline';
import { LiquerError } from '../base/errors';
import { execute } from '../dataframe/database';
import { Relay } from '../kernel-bridge/relay/relay';
import { hasLostOwner, hasLostParent } from '../runtime/processes';
import { defaultEngine } from '../setup/default-engine';
import '../setup/frame-methods';
import { serviceMagics } from './magics';

const PARENT_CHECK_MS = 500;

function exitNow(): void {
  // An ordinary exit would wait for a running query. This handler is added last, so those that
  // remove scratch files run before the kill.
  process.once('exit', () => process.kill(process.pid, 'SIGKILL'));
  process.exit();
}

async function refuseToRegister(): Promise<never> {
  throw new LiquerError('A Python command cannot be sent to a server, which runs only TypeScript');
}

/** Serve the Python package over the standard streams, until its process `pid` ends. */
export async function relayCommand([pid]: string[]): Promise<void> {
  const write = process.stdout.write.bind(process.stdout);
  const relay = new Relay(
    defaultEngine(),
    { ...serviceMagics(), '%lq_register': refuseToRegister },
    write
  );
  relay.captureStreams();
  process.stdout.on('error', exitNow);
  const report = (error: unknown): void => void fs.writeSync(2, `${String(error)}\n`);
  process.on('unhandledRejection', report).on('SIGTERM', exitNow);
  // The end of stdin is not enough: a process that Python forked may keep that pipe open.
  const python = pid ? Number(pid) : process.ppid;
  setInterval(
    () => (hasLostParent() || hasLostOwner(python)) && exitNow(),
    PARENT_CHECK_MS
  ).unref();
  readline
    .createInterface({ input: process.stdin })
    .on('line', line => relay.receive(line))
    .on('close', exitNow);
  // DuckDB starts while the user reaches the next cell.
  await execute('SELECT 1');
}
