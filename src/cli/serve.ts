import { LiquerError } from '../base/errors';
import { readConfig } from '../setup/config';
import { serve } from '../index';
import { servedFolderStore } from '../store/working-folder';
import { engineOf } from './engine';
import { parseOptions } from './options';
import { SERVE_OPTIONS, serveOptionsOf } from './serve-options';

const DEFAULT_PORT = 5000;

export async function serveCommand(words: string[]): Promise<void> {
  const options = parseOptions(words, {
    ...SERVE_OPTIONS,
    '--host': 'value',
    '--commands': 'value',
    '--store': 'value',
    '--read-only': 'switch',
    '--allow-registration': 'switch'
  });
  const { positional, given } = options;
  if (positional.length > 0)
    throw new LiquerError(`liquer serve takes only options, not "${positional[0]}"`);
  const engine = await engineOf(options);
  if (!given.has('--store') && !readConfig(engine.cwd).store)
    engine.store = servedFolderStore(engine.cwd);
  const { port = DEFAULT_PORT, ...common } = serveOptionsOf(options);
  const allowRegistration = given.has('--allow-registration');
  const { url, token } = await serve({
    ...common,
    engine,
    port,
    host: given.get('--host')?.at(-1),
    readOnly: given.has('--read-only'),
    allowRegistration
  });
  // A command's stray failure must not take the service down for everybody.
  process
    .on('unhandledRejection', error => console.error(error))
    .on('uncaughtException', error => console.error(error));
  process.once('SIGINT', () => process.exit(0)).once('SIGTERM', () => process.exit(0));
  console.log(`LiQuer is serving at ${url}/?token=${encodeURIComponent(token)}`);
  if (allowRegistration)
    console.log('Registration is on: your own processes on this machine may run code in this one.');
}
