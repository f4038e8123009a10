// server/ is the web service. This file takes each request through the checks of guard.ts (who may
// ask) and under the policy of access.ts (what a query may reach) to one of routes/. bodies.ts and
// replies.ts read and write HTTP. listen.ts starts a server of our own around all this.
import multipart from '@fastify/multipart';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Engine } from '../engine/engine';
import { statOf } from '../runtime/files/paths';
import { requireWritable, untilAborted, withScope } from '../runtime/scope';
import { LiquerError, NotFoundError } from '../base/errors';
import { policyOf } from './access';
import { CrossSiteError, Guard, isNavigation } from './guard';
import { openApi } from './openapi';
import type { ServiceOptions } from './options';
import { confirmPage, continuePage, homePage } from './pages';
import { abortReply, sendBytes, sendError, sendJson } from './replies';
import { BytesReply, JsonReply, HttpError, type Route } from './route';
import { cacheRoutes } from './routes/cache';
import { QUERY_ROUTES } from './routes/queries';
import { QUERY_ENGINE_ROUTES } from './routes/query-engine';
import { registrationRoutes, type Registration } from './routes/registration';
import { STORE_ROUTES } from './routes/store';

export interface ServiceSettings extends ServiceOptions {
  engine: Engine;
  version: string;
  registration?: Registration;
}

const MAX_PATH_LENGTH = 8192;
/**
 * The content security policy for results, which may hold anybody's HTML. A sandboxed page has an
 * opaque origin: its scripts run, but it gets no cookie and cannot read our other routes.
 */
const SANDBOX = 'sandbox allow-scripts allow-downloads allow-popups allow-popups-to-escape-sandbox';

/** Add every route to `app`, under its prefix. */
export async function mountService(app: FastifyInstance, settings: ServiceSettings): Promise<void> {
  const { engine, token, version, timeoutSeconds = 300, maxBodyBytes = 100e6 } = settings;
  if (token !== false && !token)
    throw new Error('The service needs a token, or `token: false` if your server authenticates');
  const missing = settings.roots?.find(root => !statOf(root));
  if (missing !== undefined) throw new LiquerError(`The root "${missing}" does not exist`);
  const { prefix } = app;
  const guard = new Guard(token, settings.hostnames ?? [], prefix);
  const access = {
    roots: settings.roots ?? [engine.cwd],
    privateHosts: settings.privateHosts ?? [],
    timeoutSeconds
  };
  engine.vars.api_path = `${prefix}/q/`;
  engine.signQuery = token === false ? undefined : query => guard.sign(`query ${query}`);

  // Routes read their own bodies, as streams.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  if (!app.hasRequestDecorator('isMultipart')) await app.register(multipart);

  async function handleRequest(
    route: Route,
    request: FastifyRequest,
    reply: FastifyReply
  ): Promise<FastifyReply> {
    const [path, ...rest] = request.raw.url!.split('?');
    const search = new URLSearchParams(rest.join('?'));
    const [lead, kind] = route.path.split(/[{}]/);
    const raw = path.slice(prefix.length + lead.length);
    let fields: object = {};
    const frame = "frame-ancestors 'self'";
    reply.headers({
      'x-liquer-version': version,
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'same-origin',
      'cache-control': 'private, no-cache'
    });
    reply.header('content-security-policy', route.isTrusted ? frame : `${SANDBOX}; ${frame}`);
    const sendPage = (page: string, status = 200): FastifyReply =>
      reply
        .code(status)
        .header('content-security-policy', "frame-ancestors 'none'")
        .type('text/html; charset=utf-8')
        .send(page);

    try {
      const authMethod = guard.authenticate(request, search, lead === '/q/' ? raw : undefined);
      ['token', 'signature'].forEach(name => search.delete(name));
      if (authMethod === 'url') reply.header('set-cookie', guard.setCookie(request));
      // Take the token out of the address bar, since the cookie stands for it from here on.
      if (authMethod === 'url' && isNavigation(request))
        return sendPage(continuePage(search.size > 0 ? `${path}?${search}` : path));
      if (raw.length > MAX_PATH_LENGTH)
        throw new HttpError(414, `A query or key may have at most ${MAX_PATH_LENGTH} characters`);
      // The URL form's parser decodes it. The plain form has no escapes of its own.
      const isUrlForm = kind === 'query' && !/^[a-z_]\w*(%20|%0A|%7C|\|)/i.test(raw);
      const subject = isUrlForm ? raw : decodeURIComponent(raw);
      fields =
        kind === 'key'
          ? { key: subject, query: subject }
          : kind === 'query'
            ? { query: subject }
            : {};
      // A signature covers the query alone, so it must not bring arguments with it.
      const names = authMethod === 'signature' ? [] : [...search.keys()];
      const parameters = Object.fromEntries(
        names.map(name => [
          name,
          search.getAll(name).length > 1 ? search.getAll(name) : search.get(name)!
        ])
      );

      const signal = requestSignal(reply, timeoutSeconds);
      const policy = policyOf({
        ...access,
        isReadOnly: authMethod === 'signature' || (settings.readOnly ?? false)
      });
      const work = async (): Promise<FastifyReply> => {
        if (route.changes) requireWritable();
        const result = await route.handle({
          engine,
          request,
          reply,
          subject,
          parameters,
          maxBodyBytes
        });
        signal.throwIfAborted();
        if (result instanceof BytesReply) return sendBytes(request, reply, result);
        return sendJson(
          reply,
          result instanceof JsonReply ? result.value : { status: 'OK', ...fields, ...result }
        );
      };
      return await untilAborted(
        withScope(
          {
            signal,
            policy,
            run: undefined,
            context: undefined,
            onProgress: undefined,
            versions: new Map()
          },
          work
        ),
        signal
      );
    } catch (error) {
      route.onRefusal?.(error);
      if (reply.raw.headersSent) return reply;
      if (error instanceof CrossSiteError && isNavigation(request) && !route.changes)
        return sendPage(confirmPage(request.raw.url!), 403);
      return sendError(reply, error, fields);
    }
  }

  const routes: Route[] = [
    {
      path: '/',
      methods: ['GET'],
      summary: 'A page of links.',
      gives: 'bytes',
      isTrusted: true,
      handle: async () => new BytesReply(() => homePage(engine, prefix), 'text/html')
    },
    ...QUERY_ROUTES,
    ...cacheRoutes(),
    ...STORE_ROUTES,
    ...QUERY_ENGINE_ROUTES,
    ...registrationRoutes(settings.registration),
    {
      path: '/api/openapi.json',
      methods: ['GET'],
      summary: 'This description.',
      handle: async () => new JsonReply(openApi(routes, prefix, version))
    }
  ];
  const add = (route: Route, method: string[], exposeHeadRoute: boolean): unknown =>
    app.route({
      method,
      url: route.path.replace(/\{\w+\}/, '*'),
      exposeHeadRoute,
      handler: (request, reply) => handleRequest(route, request, reply)
    });
  routes.forEach(route => add(route, [...route.methods], !route.changes));
  // Every other request meets the guard too, unless the app that mounts us answers it.
  const others = app.supportedMethods.filter(
    method => !app.hasRoute({ method, url: `${prefix}/*` })
  );
  add(fallbackRoute(routes, prefix), others, false);
}

/** Answers 405 for a known path with another method, and otherwise 404. */
function fallbackRoute(routes: readonly Route[], prefix: string): Route {
  return {
    path: '/{path}',
    methods: [],
    summary: '',
    async handle({ subject, request, reply }) {
      const allowed = routes
        .filter(({ path }) => {
          const [lead, rest] = path.slice(1).split('{');
          return rest ? subject.startsWith(lead) : subject === lead;
        })
        .flatMap(({ methods }) => methods)
        .join(', ');
      if (!allowed)
        throw new NotFoundError(`No such route. ${prefix}/api/openapi.json lists them.`);
      reply.header('allow', allowed);
      throw new HttpError(405, `This route takes ${allowed}, not ${request.method}`);
    }
  };
}

/**
 * Aborts when the client goes away (499, as in nginx) or the time is up (504). A reply that has
 * begun is then cut off.
 */
function requestSignal(reply: FastifyReply, seconds: number): AbortSignal {
  const controller = new AbortController();
  const timer = setTimeout(() => {
    controller.abort(new HttpError(504, `The request ran longer than the limit of ${seconds} s`));
    if (reply.raw.headersSent) abortReply(reply);
  }, seconds * 1000);
  reply.raw.once('close', () => {
    clearTimeout(timer);
    controller.abort(new HttpError(499, 'The client went away'));
  });
  return controller.signal;
}
