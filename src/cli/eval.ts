import { once } from 'node:events';
import type { State } from '../engine/state/state';
import { TO_CONSOLE } from '../runtime/log';
import { LiquerError } from '../base/errors';
import { engineOf } from './engine';
import { parseOptions, type Options } from './options';

export const QUERY_OPTIONS = { '-o': 'value', '--commands': 'value', '--store': 'value' } as const;

export function evalCommand(words: string[]): Promise<void> {
  const options = parseOptions(words, QUERY_OPTIONS);
  if (options.positional.length !== 1)
    throw new LiquerError('liquer eval takes one query. Put it in quotes if it has spaces.');
  return answer(options.positional[0].trim(), options);
}

/** Print a query's result, or write it to the file of `-o`. */
export async function answer(query: string, options: Options): Promise<void> {
  // Exiting, unlike dying of the signal, removes temporary files.
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
  // A reader such as `head` may stop early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') console.error(`Error: ${error.message}`);
    process.exit(error.code === 'EPIPE' ? 0 : 1);
  });

  const engine = await engineOf(options);

  const state = await engine.evaluate(query);
  state.warnings.forEach(TO_CONSOLE.warn);
  const file = options.given.get('-o')?.at(-1);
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
