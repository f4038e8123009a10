import { randomBytes } from 'node:crypto';
import { METHODS } from 'node:http';
import type { AddressInfo } from 'node:net';
import fastify from 'fastify';
import { LiquerError, messageOf } from '../base/errors';
import { isLoopback } from '../runtime/net/addresses';
import type { RunningServer, ServeOptions } from './options';
import { sendError } from './replies';
import { HttpError } from './route';
import type { Registration } from './routes/registration';
import { publishCredentials } from './runtime-file';
import { mountService, type ServiceSettings } from './service';

const randomSecret = (): string => randomBytes(24).toString('hex');

/** Start a server of our own. `compile` is called only if registration is allowed. */
export async function listen(
  options: ServeOptions & Pick<ServiceSettings, 'engine' | 'version'>,
  compile: Registration['compile']
): Promise<RunningServer> {
  const {
    engine,
    host = '127.0.0.1',
    port = 0,
    token = randomSecret(),
    allowRegistration
  } = options;
  const prefix = `/${options.prefix ?? 'liquer'}/`.replace(/\/+/g, '/').slice(0, -1);
  if (!/^[\w./-]*$/.test(prefix))
    throw new LiquerError('A prefix may hold only letters, digits and . _ - /');
  if (token === '') throw new LiquerError('The token must not be empty');
  if (allowRegistration && !isLoopback(host))
    throw new LiquerError(
      `Registration runs any code it is sent, so it is refused on ${host}, which is not loopback`
    );
  const registration = allowRegistration ? { secret: randomSecret(), compile } : undefined;

  const app = fastify({
    forceCloseConnections: true,
    frameworkErrors: (_error, _request, reply) =>
      void sendError(
        reply,
        new HttpError(400, 'The path has a percent escape that is not UTF-8'),
        {}
      )
  });
  for (const method of METHODS)
    if (!app.supportedMethods.includes(method)) app.addHttpMethod(method);
  await app.register(
    service =>
      mountService(service, {
        ...options,
        token,
        registration,
        hostnames: [host, ...(options.hostnames ?? [])]
      }),
    { prefix }
  );
  if (prefix) app.get('/', (request, reply) => reply.redirect(prefix + request.url));
  try {
    await app.listen({ host, port });
  } catch (error) {
    throw new LiquerError(`Cannot listen on ${host} port ${port}: ${messageOf(error)}`);
  }

  const shown = options.hostnames?.[0] ?? (['0.0.0.0', '::'].includes(host) ? '127.0.0.1' : host);
  const origin = `http://${shown.includes(':') ? `[${shown}]` : shown}:${(app.server.address() as AddressInfo).port}`;
  // An address that the owner has set, such as a proxy's, stays.
  const earlier = engine.vars.server;
  if (earlier === 'http://localhost') engine.vars.server = origin;
  const url = origin + prefix;
  const unpublish =
    registration &&
    publishCredentials({
      url: app.listeningOrigin + prefix,
      token,
      secret: registration.secret,
      pid: process.pid
    });
  return {
    url,
    token,
    async close() {
      unpublish?.();
      Object.assign(engine, { signQuery: undefined }).vars.server = earlier;
      await app.close();
    }
  };
}
