import type { Engine } from '../engine/engine';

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
  readOnly?: boolean;
  /** Default: 100 MB. */
  maxBodyBytes?: number;
  /** Default: 300. */
  timeoutSeconds?: number;
}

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

export interface RunningServer {
  /** With the prefix, and without the token. */
  readonly url: string;
  readonly token: string;
  close(): Promise<void>;
}
