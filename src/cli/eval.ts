import { once } from 'node:events';
import type { State } from '../engine/state/state';
import { TO_CONSOLE } from '../runtime/log';
import { withScope } from '../runtime/scope';
import { LiquerError } from '../base/errors';
import { engineOf } from './engine';
import { parseOptions, type Options } from './options';

export const QUERY_OPTIONS = { '-o': 'value', '--commands': 'value', '--store': 'value' } as const;

/** How long an interrupted query has to tell its servers to stop. */
const GRACE_MS = 2000;

export function evalCommand(words: string[]): Promise<void> {
  const options = parseOptions(words, QUERY_OPTIONS);
  if (options.positional.length !== 1)
    throw new LiquerError('liquer eval takes one query. Put it in quotes if it has spaces.');
  return runAndOutput(options.positional[0].trim(), options);
}

/** Print a query's result, or write it to the file of `-o`. */
export async function runAndOutput(query: string, options: Options): Promise<void> {
  const controller = new AbortController();
  const { signal } = controller;
  // Temporary files are removed on exit, which would not happen if the signal killed the process.
  const stop = (code: number): void => {
    process.exitCode = code;
    controller.abort();
    setTimeout(() => process.exit(), GRACE_MS).unref();
  };
  const interrupt = (code: number): void => (signal.aborted ? process.exit() : stop(code));
  // By the shell's convention, the exit code is 128 plus the signal's number.
  process.on('SIGINT', () => interrupt(130)).on('SIGTERM', () => interrupt(143));
  // A reader such as `head` may stop early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (signal.aborted) return;
    if (error.code !== 'EPIPE') console.error(`Error: ${error.message}`);
    stop(error.code === 'EPIPE' ? 0 : 1);
  });

  const engine = await engineOf(options);
  const file = options.given.get('-o')?.at(-1);
  // A remote table is read only as it is written out, so that is in the scope too.
  await withScope({ signal }, async () => {
    const state = await engine.evaluate(query, { signal });
    state.warnings.forEach(TO_CONSOLE.warn);
    await (file === undefined ? print(state, signal) : engine.save(state, { file }));
  }).catch((error: unknown) => {
    if (!signal.aborted) throw error;
  });
}

async function print(state: State, signal: AbortSignal): Promise<void> {
  const { body, mimetype } = await state.serialize();
  let last: number | undefined;
  for await (const chunk of body) {
    signal.throwIfAborted();
    last = chunk.at(-1) ?? last;
    if (!process.stdout.write(chunk)) await once(process.stdout, 'drain', { signal });
  }
  const isText = /^text\/|json|xml$/.test(mimetype) && state.type.identifier !== 'bytes';
  if (isText && last !== 0x0a) process.stdout.write('\n');
}
