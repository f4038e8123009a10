import { html, type Html } from '../base/html';
import type { ShellMagics } from '../kernel-bridge/cells/magic-steps';
import { LiquerError } from '../base/errors';
import type { RunningServer } from '../server/options';
import { registerRemote } from '../setup/service';
import { serve } from '../index';
import { parseOptions } from './options';
import { SERVE_OPTIONS, serveOptionsOf } from './serve-options';

/** `%lq_serve` and `%lq_register`. They are here because the kernel may not import the server. */
export function serviceMagics(): ShellMagics {
  let running: { server: RunningServer; words: string } | undefined;

  async function serveMagic(words: string[]): Promise<Html | string> {
    const options = parseOptions(words, {
      ...SERVE_OPTIONS,
      '--writable': 'switch',
      '--stop': 'switch'
    });
    if (options.positional.length > 0)
      throw new LiquerError(`%lq_serve takes only options, not "${options.positional[0]}"`);
    // Running the same cell again keeps the server, and so the links that point at it.
    if (running && running.words !== words.join(' ')) {
      await running.server.close();
      running = undefined;
    }
    if (options.given.has('--stop')) return 'Not serving.';
    running ??= {
      server: await serve({
        ...serveOptionsOf(options),
        readOnly: !options.given.has('--writable')
      }),
      words: words.join(' ')
    };
    const address = `${running.server.url}/?token=${encodeURIComponent(running.server.token)}`;
    return html`<p>Serving this notebook's engine at <a href="${address}">${address}</a></p>`;
  }

  function registerMagic(words: string[]): Promise<string> {
    const { positional, given } = parseOptions(words, {
      '--server': 'value',
      '--replace': 'switch',
      '--remove': 'switch'
    });
    const server = given.get('--server')?.at(-1);
    if (positional.length !== 1 || !server)
      throw new LiquerError('Usage: %lq_register NAME --server URL [--replace | --remove]');
    return registerRemote(positional[0], {
      server,
      replace: given.has('--replace'),
      remove: given.has('--remove')
    });
  }

  return { '%lq_serve': serveMagic, '%lq_register': registerMagic };
}
