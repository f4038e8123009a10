import type { RunningServer, ServeOptions, ServiceOptions } from '../server/options';
import type { RegisterOptions } from '../server/register-client';
import { defaultEngine } from './default-engine';
import { VERSION } from './package';

// The server and the compiler load on first use.

/** `library` is what a function that is registered remotely sees as this package. */
export async function startService(options: ServeOptions, library: object): Promise<RunningServer> {
  const engine = options.engine ?? defaultEngine();
  const { listen } = await import('../server/listen');
  const { functionCompiler } = await import('../kernel-bridge/typescript/function');
  return listen({ ...options, engine, version: VERSION }, functionCompiler(engine.cwd, library));
}

/**
 * The web service as a Fastify plugin. The prefix defaults to `/liquer`.
 *
 * @example
 * const app = fastify();
 * await app.register(lq.liquerPlugin, { token: 'a long secret', prefix: '/data' });
 * await app.listen({ port: 8080 });
 */
export async function liquerPlugin(
  app: object,
  options: ServiceOptions & { prefix?: string }
): Promise<void> {
  const { mountService } = await import('../server/service');
  const settings = {
    ...options,
    engine: options.engine ?? defaultEngine(),
    version: VERSION,
    registration: undefined
  };
  const prefix = options.prefix === undefined ? '/liquer' : '';
  await (app as Parameters<typeof mountService>[0]).register(
    service => mountService(service, settings),
    { prefix }
  );
}

/**
 * Send a command of the default engine, `NAME` or `NS/NAME`, to a server on this machine that was
 * started with `--allow-registration`. Returns the server's message.
 *
 * @example
 * lq.firstCommand(function hello(name = 'world') {
 *   return `Hello, ${name}`;
 * });
 * await lq.registerRemote('hello', { server: 'http://127.0.0.1:5000' });
 */
export async function registerRemote(name: string, options: RegisterOptions): Promise<string> {
  return (await import('../server/register-client')).sendCommand(defaultEngine(), name, options);
}
