import type { Engine } from '../engine/engine';

/**
 * Who may use the web service, and what their queries may reach.
 *
 * @example
 * const options: lq.ServiceOptions = { token: 'a long secret', roots: ['data'], readOnly: true };
 * await app.register(lq.liquerPlugin, options); // app is a Fastify instance
 */
export interface ServiceOptions {
  /** Default: the default engine. */
  engine?: Engine;
  /** What clients must send. `false` leaves authentication to the server that mounts the service. */
  token: string | false;
  /** The folders that a query may read. Default: the engine's working folder. */
  roots?: string[];
  /** Private or loopback hosts that a query may fetch from. */
  privateHosts?: string[];
  /** Names that clients reach this server by, besides the loopback ones. */
  hostnames?: string[];
  /** Refuse requests and commands that change something. */
  readOnly?: boolean;
  /** Default: 100 MB. */
  maxBodyBytes?: number;
  /** Default: 300. */
  timeoutSeconds?: number;
}

/**
 * What `serve` takes: the rules of access, and where to listen.
 *
 * @example
 * const options: lq.ServeOptions = { port: 5000, roots: ['data'], readOnly: true };
 * await lq.serve(options);
 */
export interface ServeOptions extends Partial<Omit<ServiceOptions, 'token'>> {
  /** Default: a random one. */
  token?: string;
  /** Default: `127.0.0.1`. */
  host?: string;
  /** Default: any free port. */
  port?: number;
  /** Default: `/liquer`. */
  prefix?: string;
  /** Accept commands as TypeScript source from this user's other processes. Needs a loopback `host`. */
  allowRegistration?: boolean;
}

/**
 * A web service that `serve` has started.
 *
 * @example
 * const server: lq.RunningServer = await lq.serve();
 * console.log(`${server.url}/?token=${server.token}`);
 * await server.close();
 */
export interface RunningServer {
  /** With the prefix, and without the token. */
  readonly url: string;
  /** What clients must send. */
  readonly token: string;
  /** Stop listening. */
  close(): Promise<void>;
}
