// Connects as libpq does: it tries each host in turn, with TLS and without as sslmode says.
// node-postgres knows only one host and one TLS mode, so each such route has a pool of its own.
import {
  Client,
  DatabaseError,
  Pool,
  type ClientBase,
  type ClientConfig,
  type PoolClient
} from 'pg';
import { reasonOf } from '../../runtime/net/http';
import { endpointsOf, passwordFor, type Endpoint, type Settings } from './settings';
import { tlsAttemptsFor, tlsOptionsFor } from './tls';

interface Route {
  readonly endpoint: Endpoint;
  readonly isEncrypted: boolean;
  readonly pool: Pool;
}

/** For each value of `target_session_attrs`, an SQL condition that the session must meet. */
const SESSION_TESTS: Readonly<Record<string, string>> = {
  'read-write': "current_setting('transaction_read_only') = 'off'",
  'read-only': "current_setting('transaction_read_only') = 'on'",
  primary: 'NOT pg_is_in_recovery()',
  standby: 'pg_is_in_recovery()'
};
/** node-postgres's own keywords, in milliseconds. */
const TIME_LIMITS = [
  'statement_timeout',
  'lock_timeout',
  'idle_in_transaction_session_timeout',
  'query_timeout'
];
/** node-postgres gives these errors no code, so they are known by their messages. */
const PG_MESSAGES = { noTls: /^The server does not support SSL connections$/, timeout: /timeout/ };
const ignore = (): void => undefined;

/** The connections to a database. */
export class Pools {
  /** Its hosts and name, for messages. */
  readonly place: string;
  private readonly routes: Route[];
  private readonly tlsOf: (endpoint: Endpoint) => ClientConfig['ssl'];
  private readonly routeOf = new WeakMap<PoolClient, Route>();

  constructor(settings: Settings, timeoutSeconds: number) {
    const endpoints = endpointsOf(settings);
    this.place = `${endpoints.map(nameOf).join()}/${settings.dbname}`;
    this.routes = endpoints.flatMap(endpoint =>
      tlsAttemptsFor(endpoint, settings).map(isEncrypted => {
        const pool = new Pool({
          ...configOf(settings, endpoint, timeoutSeconds),
          Client: settings.channel_binding === 'require' ? ChannelBindingClient : Client,
          onConnect: client => checkSession(client, settings.target_session_attrs),
          allowExitOnIdle: true
        });
        // An idle connection that breaks is simply dropped.
        return { endpoint, isEncrypted, pool: pool.on('error', ignore) };
      })
    );
    this.tlsOf = endpoint => tlsOptionsFor(endpoint, settings);
  }

  /** An idle connection if there is one, or else a new one by the first route that works. */
  async connect(): Promise<PoolClient> {
    const ready = this.routes.find(({ pool }) => pool.idleCount > pool.waitingCount);
    const faults: [Route, string][] = [];
    let unreachable: Endpoint | undefined;
    for (const route of ready ? [ready] : this.routes) {
      const { endpoint, isEncrypted, pool } = route;
      if (endpoint === unreachable) continue;
      try {
        if (isEncrypted && !ready) pool.options.ssl = this.tlsOf(endpoint);
        const client = await pool.connect();
        this.routeOf.set(client, route);
        return client;
      } catch (error) {
        faults.push([route, connectionErrorText(error)]);
        if (!mayDependOnTls(error)) unreachable = endpoint;
      }
    }
    throw new Error(summaryOf(faults));
  }

  /**
   * Cancel a connection's running statement, from a second connection. Closing the first would not
   * stop it.
   */
  async cancel(client: PoolClient): Promise<void> {
    const { options } = this.routeOf.get(client)!.pool;
    const ClientClass = options.Client as typeof Client;
    // The pool hides `password` from enumeration, so a spread alone would lose it.
    const other = new ClientClass({ ...options, password: options.password }).on('error', ignore);
    await other.connect();
    const { processID } = client as unknown as { processID: number };
    await other.query('SELECT pg_cancel_backend($1)', [processID]).finally(() => other.end());
  }

  async close(): Promise<void> {
    await Promise.all(this.routes.map(({ pool }) => pool.end()));
  }
}

const nameOf = ({ host, port }: Endpoint): string =>
  `${host.includes(':') ? `[${host}]` : host}:${port}`;

/**
 * Sets every option that node-postgres would otherwise take from the environment, by rules unlike
 * libpq's.
 */
function configOf(settings: Settings, endpoint: Endpoint, timeoutSeconds: number): ClientConfig {
  const isDirect = settings.sslnegotiation === 'direct' && tlsAttemptsFor(endpoint, settings)[0];
  return {
    ...Object.fromEntries(TIME_LIMITS.map(key => [key, Number(settings[key]) || undefined])),
    host: endpoint.address,
    port: endpoint.port,
    user: settings.user,
    database: settings.dbname,
    password: () => passwordFor(settings, endpoint),
    options: settings.options,
    application_name: settings.application_name ?? 'liquer',
    connectionTimeoutMillis: timeoutSeconds * 1000,
    keepAlive: true,
    ssl: false,
    sslnegotiation: isDirect ? 'direct' : 'postgres',
    enableChannelBinding: /^(prefer|require)$/.test(settings.channel_binding ?? '')
  };
}

/**
 * For `channel_binding=require`: refuses any method but SCRAM-SHA-256-PLUS, before a password is
 * sent.
 */
class ChannelBindingClient extends Client {
  constructor(config?: ClientConfig) {
    super(config);
    const { connection } = this;
    const refuse = (): void => {
      connection.stream.destroy();
      connection.emit('error', new Error('channel_binding=require, and it offers none'));
    };
    let isBound = false;
    connection
      .on('authenticationCleartextPassword', refuse)
      .on('authenticationMD5Password', refuse)
      .on('authenticationSASL', ({ mechanisms }) => {
        if (!config?.ssl || !mechanisms.includes('SCRAM-SHA-256-PLUS')) refuse();
      })
      .on('authenticationSASLFinal', () => (isBound = true))
      .on('authenticationOk', () => isBound || refuse());
  }
}

class WrongSessionError extends Error {}

async function checkSession(client: ClientBase, wanted = 'any'): Promise<void> {
  const test = SESSION_TESTS[wanted];
  if (test && !(await client.query(`SELECT ${test} AS fits`)).rows[0].fits)
    throw new WrongSessionError(`it is not ${wanted}, as target_session_attrs asks`);
}

/** Whether the host answered, and might answer otherwise with or without TLS. */
function mayDependOnTls(error: unknown): boolean {
  // SQLSTATE class 28 is a refused authorization, and 08P01 a protocol violation.
  if (error instanceof DatabaseError) return /^(28|08P01)/.test(error.code ?? '');
  const { syscall, message, errors } = error as NodeJS.ErrnoException & Partial<AggregateError>;
  const isUnreachable =
    errors || /^(connect|getaddrinfo)$/.test(syscall ?? '') || PG_MESSAGES.timeout.test(message);
  return !isUnreachable && !(error instanceof WrongSessionError);
}

function connectionErrorText(error: unknown): string {
  const isUntrusted = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)/.test(
    (error as NodeJS.ErrnoException).code ?? ''
  );
  const hint = '. Name the certificate of its authority in sslrootcert.';
  return reasonOf(error) + (isUntrusted ? hint : '');
}

/**
 * One message for all failed routes: each different reason once, with its route if there are
 * several.
 */
function summaryOf(faults: readonly [Route, string][]): string {
  const informative = faults.filter(([, reason]) => !PG_MESSAGES.noTls.test(reason));
  const reasons = new Map(informative.map(([route, why]) => [why, route]));
  if (reasons.size < 2) return [...reasons.keys()][0] ?? 'it has no TLS, which sslmode requires';
  return [...reasons]
    .map(([why, route]) => `${why} (${nameOf(route.endpoint)}${route.isEncrypted ? ', TLS' : ''})`)
    .join('; ');
}
