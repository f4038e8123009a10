import { once } from 'node:events';
import type { State } from '../engine/state';
import { LiquerError } from '../query/errors';
import { engineOf } from './engine';
import { parseOptions } from './options';

export async function evalCommand(words: string[]): Promise<void> {
  const options = parseOptions(words, {
    '-o': 'value',
    '--commands': 'value',
    '--store': 'value'
  });
  const { positional, given } = options;
  if (positional.length !== 1)
    throw new LiquerError('liquer eval takes one query. Put it in quotes if it has spaces.');
  // Exiting, unlike dying of the signal, removes temporary files.
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
  // A reader such as `head` may stop early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') console.error(`Error: ${error.message}`);
    process.exit(error.code === 'EPIPE' ? 0 : 1);
  });

  const engine = await engineOf(options);

  const state = await engine.evaluate(positional[0].trim());
  state.warnings.forEach(warning => console.error(`Warning: ${warning}`));
  const file = given.get('-o')?.at(-1);
  await (file === undefined ? print(state) : engine.save(state, { file }));
}

async function print(state: State): Promise<void> {
  const { body, mimetype } = await state.serialize();
  let last: number | undefined;
  for await (const chunk of body) {
    last = chunk.at(-1) ?? last;
    if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
  }
  const isText = /^text\/|json|xml$/.test(mimetype) && state.type.identifier !== 'bytes';
  if (isText && last !== 0x0a) process.stdout.write('\n');
}
