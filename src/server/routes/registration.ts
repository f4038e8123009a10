// Routes that add a command to a running server, from TypeScript source. register-client.ts calls
// them.
import type { FastifyRequest } from 'fastify';
import type {
  Command,
  CommandFunction,
  CommandOptions,
  SourceHints
} from '../../engine/commands/command';
import { isPlainObject } from '../../base/json';
import { ROOT } from '../../engine/commands/registry';
import { LiquerError, messageOf, NotFoundError } from '../../base/errors';
import { isLoopback } from '../../runtime/net/addresses';
import { parseJsonObject, smallBodyOf } from '../bodies';
import { isSameSecret } from '../guard';
import { HttpError, type Call, type Route } from '../route';

export const SECRET_HEADER = 'x-liquer-registration-secret';

/** 409 Conflict. Registration sends it for nothing else, so the client need not read the message. */
export const COMMAND_EXISTS_STATUS = 409;

export interface Registration {
  readonly secret: string;
  /** Type-check and evaluate a function's TypeScript. */
  compile(source: string): Promise<{ fn: CommandFunction; hints?: SourceHints }>;
}

const log = (message: string): void => console.error(`${new Date().toISOString()} ${message}`);

/** Headers that a proxy adds. Behind one, a request from anywhere would come from loopback. */
const FORWARDING = /^(forwarded|via|x-forwarded-.*|x-real-ip)$/;

/** Registration runs whatever code it is given, so every one of these must hold. */
export function checkGates(
  registration: Registration | undefined,
  { socket, headers }: Pick<FastifyRequest, 'socket' | 'headers'>
): asserts registration {
  if (!registration)
    throw new HttpError(403, 'Registration is off. Start the server with --allow-registration.');
  if (!isLoopback(socket.remoteAddress ?? ''))
    throw new HttpError(403, 'Commands are taken only from this machine');
  if (Object.keys(headers).some(name => FORWARDING.test(name)))
    throw new HttpError(403, 'Commands are not taken through a proxy');
  if (!isSameSecret(headers[SECRET_HEADER], registration.secret))
    throw new HttpError(403, `The header ${SECRET_HEADER} must hold the registration secret`);
}

function parseRequest(bytes: Buffer): {
  source: string;
  first: boolean;
  replace: boolean;
  options: CommandOptions;
} {
  // The Python client sends a letter, then a pickle as it is or in base64.
  if (/^[BE]?(\x80[\x02-\x05]|gA[I-U])/.test(bytes.toString('latin1'))) {
    throw new HttpError(
      415,
      'That is a Python pickle, which this server never loads. Send TypeScript source.'
    );
  }
  const {
    source,
    first = false,
    replace = false,
    options = {}
  } = parseJsonObject(bytes.toString());
  if (typeof source !== 'string' || !isPlainObject(options))
    throw new HttpError(
      400,
      'Send {"source": "function name(…) {…}"}, with "first", "replace" and "options" if needed'
    );
  return { source, first: first === true, replace: replace === true, options };
}

export function registrationRoutes(registration: Registration | undefined): Route[] {
  /** By `ns/name`. `shadowed` is the server's own command, which removing this one brings back. */
  const registered = new Map<string, { source: string; registered: string; shadowed?: Command }>();

  /** A route that first passes `checkGates`, and logs each refusal. */
  function gated(
    route: Omit<Route, 'handle'>,
    handle: (call: Call, allowed: Registration) => Promise<object>
  ): Route {
    return {
      ...route,
      async handle(call) {
        checkGates(registration, call.request);
        return handle(call, registration);
      },
      onRefusal: error =>
        log(`Refused ${route.path.split('/')[2]}: ${JSON.stringify(messageOf(error))}`)
    };
  }

  async function register(
    bytes: Buffer,
    { engine: { registry } }: Call,
    { compile }: Registration
  ): Promise<object> {
    const { source, first, replace, options } = parseRequest(bytes);
    const { fn, hints } = await compile(source);
    const { name = fn.name, ns = ROOT } = options;
    const key = `${ns}/${name}`;
    const existing = registry.all().find(command => command.ns === ns && command.name === name);
    if (existing && !replace)
      throw new HttpError(
        COMMAND_EXISTS_STATUS,
        `The server has a command "${name}" already. Pass --replace to replace it.`
      ).withFinding({ code: 'command-exists' });
    registry.register(
      fn,
      { ...options, module: 'Registered remotely', version: undefined },
      first,
      hints ?? { args: {} }
    );
    registered.set(key, {
      source,
      registered: new Date().toISOString(),
      shadowed: registered.has(key) ? registered.get(key)!.shadowed : existing
    });
    const message = `${existing ? 'Replaced' : 'Registered'} the command ${key}`;
    log(message);
    return { message, name, ns };
  }

  // A Python client's pickle is left undecoded, so that `parseRequest` knows it and says so.
  const decoded = (data: string): Buffer =>
    Buffer.from(data, /^[BE]gA/.test(data) ? 'latin1' : 'base64url');
  const summary = 'Register a command from {"source", "first", "replace", "options"}';
  return [
    ...['/api/register_command', '/api/register_command/'].map(path =>
      gated(
        { path, methods: ['POST'], summary: `${summary}.`, changes: true, takes: 'json' },
        async (call, allowed) => register(await smallBodyOf(call.request), call, allowed)
      )
    ),
    gated(
      {
        path: '/api/register_command/{data}',
        methods: ['GET'],
        summary: `${summary}, in base64url.`,
        changes: true
      },
      (call, allowed) => register(decoded(call.subject), call, allowed)
    ),
    gated(
      {
        path: '/api/registered_commands',
        methods: ['GET'],
        summary: 'The commands that were registered remotely.'
      },
      async () => ({
        message: 'Commands obtained',
        commands: [...registered].map(([key, entry]) => ({
          ns: key.split('/')[0],
          name: key.split('/')[1],
          source: entry.source,
          registered: entry.registered
        }))
      })
    ),
    gated(
      {
        path: '/api/unregister_command/{name}',
        methods: ['POST', 'DELETE'],
        summary: 'Remove a registered command, NAME or NS/NAME.',
        changes: true
      },
      async ({ engine, subject }) => {
        const key = subject.includes('/') ? subject : `${ROOT}/${subject}`;
        const entry = registered.get(key);
        if (!entry)
          throw new (subject ? NotFoundError : LiquerError)(
            `No command "${subject}" was registered remotely`
          );
        engine.registry.restore(key, entry.shadowed);
        registered.delete(key);
        log(`Removed the command ${key}`);
        return { message: `Removed the command ${key}` };
      }
    )
  ];
}
