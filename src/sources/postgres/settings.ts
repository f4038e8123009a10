// Where and how to connect, from the places that libpq looks in: the URL, a service file, then PG… variables.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { LiquerError } from '../../base/errors';

/** Connection parameters, named by libpq's keywords. */
export type Settings = Readonly<Record<string, string | undefined>>;

/** One server to try. A `host` that is a path is the folder of a socket. */
export interface Endpoint {
  readonly host: string;
  /**
   * What the socket connects to. If `hostaddr` sets it, `host` is only the name that a certificate
   * must have.
   */
  readonly address: string;
  readonly port: number;
}

/** The environment variable of each keyword. */
const VARIABLES: Readonly<Record<string, string>> = {
  host: 'PGHOST',
  hostaddr: 'PGHOSTADDR',
  port: 'PGPORT',
  dbname: 'PGDATABASE',
  user: 'PGUSER',
  password: 'PGPASSWORD',
  passfile: 'PGPASSFILE',
  options: 'PGOPTIONS',
  application_name: 'PGAPPNAME',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  target_session_attrs: 'PGTARGETSESSIONATTRS',
  channel_binding: 'PGCHANNELBINDING',
  gssencmode: 'PGGSSENCMODE',
  require_auth: 'PGREQUIREAUTH',
  requirepeer: 'PGREQUIREPEER',
  requiressl: 'PGREQUIRESSL',
  sslmode: 'PGSSLMODE',
  sslnegotiation: 'PGSSLNEGOTIATION',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslcertmode: 'PGSSLCERTMODE',
  sslkey: 'PGSSLKEY',
  sslcrl: 'PGSSLCRL',
  sslcrldir: 'PGSSLCRLDIR',
  sslsni: 'PGSSLSNI',
  sslcompression: 'PGSSLCOMPRESSION',
  ssl_min_protocol_version: 'PGSSLMINPROTOCOLVERSION',
  ssl_max_protocol_version: 'PGSSLMAXPROTOCOLVERSION'
};

/**
 * The values that each security setting may have; none if we do not support it. Any other value is
 * an error, since ignoring it would connect with less protection than was asked for.
 */
const ALLOWED_VALUES: Readonly<Record<string, readonly string[]>> = {
  sslmode: ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'],
  sslnegotiation: ['postgres', 'direct'],
  sslcertmode: ['disable', 'allow'],
  channel_binding: ['disable', 'prefer', 'require'],
  gssencmode: ['disable', 'prefer'],
  target_session_attrs: ['any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby'],
  require_auth: [],
  requirepeer: []
};
/** `ssl=` as an sslmode. libpq lacks it, but people bring URLs from JDBC and node-postgres. */
const SSL_FLAGS = new Map([
  ...['true', '1', 'no-verify'].map(flag => [flag, 'require'] as const),
  ...['false', '0'].map(flag => [flag, 'disable'] as const)
]);
/**
 * As in libpq, the user and password are whatever comes before an `@` that precedes every `/`, so
 * they may hold `?` and `#`. No host has an `@`, so we take further ones as theirs too.
 */
const URL_PARTS =
  /^postgres(?:ql)?:\/\/(?:([^@/]*(?:@[^@/?]*)*)@)?([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/s;
const HOST_AND_PORT = /^(?:\[(.+)\]|([^:]*))(?::(\d*))?$/;
const SOCKET_FOLDERS = ['/var/run/postgresql', '/tmp'];

export const IS_WINDOWS = process.platform === 'win32';

export const ESCAPES_HINT = 'In a user or password, write / as %2F, @ as %40 and % as %25.';

/** The message quotes nothing of the URL, since any part of a malformed one may be the password. */
function refuseUrl(): never {
  throw new LiquerError(
    `A PostgreSQL URL looks like postgresql://USER@HOST:PORT/DATABASE?NAME=VALUE. ${ESCAPES_HINT}`
  ).withFinding({ code: 'bad-postgres-url' });
}

function decoded(text = ''): string {
  // A NUL would end the value early in PostgreSQL's protocol.
  if (/%00|\0/.test(text)) refuseUrl();
  try {
    return text.replace(/(%[\da-f]{2})+/gi, decodeURIComponent);
  } catch {
    return refuseUrl();
  }
}

/** A URL's `NAME=VALUE`. An `@` in one that libpq lacks is the end of a password that was cut. */
function parameterOf(pair: string): string[] {
  const [key, value] = pair.split(/=(.*)/s, 2);
  const isKnown = Object.hasOwn(VARIABLES, key) || /^(service|sslpassword|fallback_\w+)$/.test(key);
  if (value === undefined || (!isKnown && pair.includes('@'))) refuseUrl();
  return [decoded(key), decoded(value)];
}

/**
 * Whether the database's name has a bare `@`. That is allowed, but is more often a password with a
 * `/`, whose pieces are then taken for the host, the port and that name.
 */
export const hasStrayAt = (url: string): boolean => /@/.test(URL_PARTS.exec(url)?.[3] ?? '');

const withoutEmpty = (settings: Settings): Settings =>
  Object.fromEntries(Object.entries(settings).filter(([, value]) => value));

/**
 * The settings in a URL. `new URL` will not do, since there may be several hosts, or a user and no
 * host.
 */
export function parseUrl(url: string): Settings {
  const [, credentials = '', places, dbname, search = ''] = URL_PARTS.exec(url) ?? [];
  const [user, password] = credentials.split(/:(.*)/s, 2);
  const hosts = places?.split(',').map(place => HOST_AND_PORT.exec(place));
  if (!hosts?.every(host => host !== null)) refuseUrl();
  const pairs = search.split('&').filter(Boolean).map(parameterOf);
  const { ssl, ...named }: Settings = Object.fromEntries(pairs);
  return withoutEmpty({
    user: decoded(user),
    password: decoded(password),
    host: hosts.map(([, bracketed, plain]) => decoded(bracketed ?? plain)).join(),
    port: hosts.map(host => host[3]).join(),
    dbname: decoded(dbname),
    sslmode: SSL_FLAGS.get(ssl!) ?? ssl,
    ...named,
    // URLs written for node-postgres may have a plus for a space, as in `-c+search_path=a`.
    options: named.options?.replace(/(?<=-c)\+|\+(?=-[c-])/g, ' ')
  });
}

/**
 * Where libpq looks for one of the user's files: under the home folder, or on Windows in
 * %APPDATA%\postgresql.
 */
export function userFile(fromHome: string, onWindows = path.basename(fromHome)): string {
  return IS_WINDOWS
    ? path.join(process.env.APPDATA ?? '', 'postgresql', onWindows)
    : path.join(process.env.HOME || os.homedir(), fromHome);
}

export const readIfExists = (file: string): string | undefined =>
  fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : undefined;

/** The settings in the section `[name]` of the connection service file. */
function serviceOf(name: string): Settings {
  const { PGSERVICEFILE, PGSYSCONFDIR } = process.env;
  const files = [PGSERVICEFILE || userFile('.pg_service.conf')];
  if (PGSYSCONFDIR) files.push(path.join(PGSYSCONFDIR, 'pg_service.conf'));
  const section = files
    .flatMap(file => readIfExists(file)?.split(/^[ \t]*(?=\[)/m) ?? [])
    .find(text => text.startsWith(`[${name}]`));
  if (!section)
    throw new LiquerError(`No PostgreSQL service "${name}" is in ${files.join(' or ')}`);
  const lines = [...section.matchAll(/^[ \t]*(\w+)=(.*)/gm)];
  return Object.fromEntries(lines.map(([, key, value]) => [key, value.trimEnd()]));
}

/** The settings, with what they leave open taken from their service, the environment and the defaults. */
export function resolveSettings(given: Settings): Settings {
  const service = given.service ?? process.env.PGSERVICE;
  const variables = Object.entries(VARIABLES).map(([key, name]) => [key, process.env[name]]);
  const all = {
    ...withoutEmpty(Object.fromEntries(variables)),
    ...(service && withoutEmpty(serviceOf(service))),
    ...withoutEmpty(given)
  };
  const user = all.user ?? process.env.USER ?? os.userInfo().username;
  const usual =
    all.sslrootcert === 'system' ? 'verify-full' : all.requiressl === '1' ? 'require' : 'prefer';
  const sslmode = all.sslmode === 'no-verify' ? 'require' : (all.sslmode ?? usual);
  return validated({ dbname: user, ...all, user, sslmode });
}

function validated(settings: Settings): Settings {
  const refuse = (problem: string): never => {
    throw new LiquerError(`The PostgreSQL setting ${problem}`);
  };
  for (const [key, value] of Object.entries(settings)) {
    const choices = Object.hasOwn(ALLOWED_VALUES, key) ? ALLOWED_VALUES[key] : undefined;
    const isUnknown = /^ssl/i.test(key) && !(key in VARIABLES) && key !== 'sslpassword';
    if (isUnknown || choices?.length === 0) refuse(`${key} is not supported`);
    if (choices?.includes(value!) === false)
      refuse(`${key} must be one of ${choices.join(', ')}, not "${value}"`);
  }
  const { sslmode, sslrootcert, sslnegotiation } = settings;
  if (sslrootcert === 'system' && sslmode !== 'verify-full')
    refuse('sslrootcert=system needs sslmode=verify-full');
  if (sslnegotiation === 'direct' && !/^(require|verify)/.test(sslmode!))
    refuse('sslnegotiation=direct needs sslmode=require, or a stricter one');
  return settings;
}

/**
 * The servers to try, in order. With no host, those are the local sockets that exist and then
 * localhost.
 */
export function endpointsOf(settings: Settings): Endpoint[] {
  const [hosts, addresses, ports] = [settings.host, settings.hostaddr, settings.port].map(
    (list = '') => list.split(',')
  );
  const count = Math.max(hosts.length, addresses.length);
  if (ports.length > 1 && ports.length !== count)
    throw new LiquerError(`PostgreSQL was given ${ports.length} ports for ${count} hosts`);
  return Array.from({ length: count }, (_, index) => {
    const text = (ports[index] ?? ports[0]) || '5432';
    const port = Number(text);
    if (!/^\d+$/.test(text) || port < 1 || port > 65535)
      throw new LiquerError('A PostgreSQL port is a number from 1 to 65535');
    const named = hosts[index] || addresses[index];
    const hasSocket = (folder: string): boolean => fs.existsSync(`${folder}/.s.PGSQL.${port}`);
    const places = named ? [named] : [...SOCKET_FOLDERS.filter(hasSocket), 'localhost'];
    return places.map(host => ({ host, address: addresses[index] || host, port }));
  }).flat();
}

export const isSocket = ({ address }: Endpoint): boolean => address.startsWith('/');

/**
 * The password that was given, or else that of the first matching
 * `host:port:database:user:password` line in .pgpass.
 */
export function passwordFor(settings: Settings, { host, port }: Endpoint): string {
  if (settings.password) return settings.password;
  const file = settings.passfile ?? userFile('.pgpass', 'pgpass.conf');
  const text = readIfExists(file);
  if (text && !IS_WINDOWS && fs.statSync(file).mode & 0o077)
    throw new Error(`it wants a password, and ${file} is not used while others may read it`);
  const name = SOCKET_FOLDERS.includes(host) ? 'localhost' : host;
  const wanted = [name, String(port), settings.dbname, settings.user];
  const plain = (field: string): string => field.replace(/\\(.)/g, '$1');
  for (const line of text?.split(/\r?\n/) ?? []) {
    const fields = [...`${line}:`.matchAll(/((?:\\.|[^:])*):/g)].map(([, field]) => field);
    const fits = wanted.every(
      (value, at) => fields[at] === '*' || plain(fields[at] ?? '') === value
    );
    if (fits && fields[4]) return plain(fields[4]);
  }
  throw new Error('it wants a password. Is the variable that passwordVariable names set?');
}
