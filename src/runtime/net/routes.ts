// How a request gets to its host: directly, by way of a proxy, or through a proxy's tunnel.
import dns from 'node:dns';
import type { Agent, ClientRequest, IncomingMessage, RequestOptions } from 'node:http';
import { isIP, type LookupFunction } from 'node:net';
import type { Duplex } from 'node:stream';
import { AccessError, type Policy } from '../policy';
import { untilAborted } from '../scope';
import { bareHost } from './addresses';
import { portOf, proxyCredentials, proxyFor } from './proxies';
import { errorWithCode, TIMED_OUT } from './retries';

interface RequestSettings {
  readonly method: string;
  readonly headers: Record<string, string>;
  readonly timeoutSeconds: number;
  readonly signal?: AbortSignal;
  readonly policy?: Policy;
  /** A kept connection may turn out to be closed, so it suits only a request that can be repeated. */
  readonly mayReuse: boolean;
}

type Options = RequestOptions & { servername?: string; openTunnel?: () => Promise<Duplex> };

const IDLE_MS = 4000;
const agents = new Map<string, Agent>();

const moduleFor = async (
  url: URL
): Promise<Pick<typeof import('node:http'), 'request' | 'Agent'>> =>
  url.protocol === 'https:' ? import('node:https') : import('node:http');

/** A request whose body is yet to be written. */
export async function openRequest(url: URL, settings: RequestSettings): Promise<ClientRequest> {
  const { method, headers, signal, policy, timeoutSeconds } = settings;
  const host = bareHost(url.hostname);
  if (isIP(host)) policy?.checkAddress(host, host);
  const proxy = proxyFor(url);
  const checked = proxy && policy && (await untilAborted(checkedAddress(host, policy), signal));
  const path = url.pathname + url.search;
  const common = { method, signal, timeout: timeoutSeconds * 1000 };
  // A kept connection would skip the policy's check.
  const keepAlive = settings.mayReuse && !policy;
  const open = async (to: URL, options: Options): Promise<ClientRequest> => {
    const agent = await agentFor(to, options.openTunnel && proxy, keepAlive);
    return (await moduleFor(to)).request({ ...hostOptionsOf(to), ...common, agent, ...options });
  };
  if (!proxy) return open(url, { path, headers, lookup: policy && guardedLookup(policy) });
  if (url.protocol === 'http:' && !checked)
    return open(proxy, {
      path: url.origin + path,
      headers: { ...headers, host: url.host, ...proxyCredentials(proxy) }
    });
  // The proxy might find another address for the name. Under TLS, the certificate would show that.
  const pinned =
    checked && url.protocol === 'http:' && (isIP(checked) === 6 ? `[${checked}]` : checked);
  const target = `${pinned || url.hostname}:${portOf(url)}`;
  return open(url, { path, headers, openTunnel: () => tunnel(proxy, target, settings) });
}

function hostOptionsOf(url: URL): Options {
  const host = bareHost(url.hostname);
  return { host, port: portOf(url), servername: isIP(host) ? '' : host };
}

/** Never Node's global agents, which some versions send through a proxy by themselves. */
async function agentFor(url: URL, tunnelling: URL | undefined, keepAlive: boolean): Promise<Agent> {
  const key = `${url.protocol}${tunnelling ?? ''}`;
  const { Agent } = await moduleFor(url);
  if (keepAlive && agents.has(key)) return agents.get(key)!;
  const agent = new Agent(keepAlive ? { keepAlive: true, timeout: IDLE_MS } : {});
  if (tunnelling) {
    const { connect } = await import('node:tls');
    const createConnection = (
      { openTunnel, host, servername }: Options,
      done: (error: Error | null, socket?: Duplex) => void
    ): void =>
      void openTunnel!()
        .then(socket =>
          url.protocol === 'https:' ? connect({ socket, host: host!, servername }) : socket
        )
        .then(socket => done(null, socket), done);
    Object.assign(agent, { createConnection });
  }
  if (keepAlive) agents.set(key, agent);
  return agent;
}

async function tunnel(
  proxy: URL,
  target: string,
  { signal, timeoutSeconds }: RequestSettings
): Promise<Duplex> {
  const { request } = await moduleFor(proxy);
  return new Promise((resolve, reject) => {
    const outgoing = request({
      ...hostOptionsOf(proxy),
      method: 'CONNECT',
      path: target,
      headers: { host: target, ...proxyCredentials(proxy) },
      agent: false,
      signal,
      timeout: timeoutSeconds * 1000
    });
    const fail = (reason: string, code?: string): void =>
      reject(errorWithCode(`the proxy ${proxy.host} ${reason}`, code));
    outgoing
      .on('connect', ({ statusCode, statusMessage }: IncomingMessage, socket) => {
        if (statusCode! < 300) return resolve(socket.setTimeout(0));
        socket.destroy();
        fail(`answered ${statusCode} ${statusMessage} for ${target}`, String(statusCode));
      })
      .on('timeout', () =>
        outgoing.destroy(errorWithCode(`no answer for ${timeoutSeconds} s`, TIMED_OUT))
      )
      .on('error', ({ message, code }: NodeJS.ErrnoException) =>
        fail(`cannot be reached (${message || code})`, code)
      )
      .end();
  });
}

/** An address of the host that the policy allows. Nothing if it allows the host whatever its address. */
async function checkedAddress(host: string, policy: Policy): Promise<string | undefined> {
  try {
    return void policy.checkAddress(host, host);
  } catch {
    return new Promise((resolve, reject) =>
      guardedLookup(policy)(host, {}, (error, address) => {
        if (!error) return resolve(address as string);
        const unknown = `This server cannot look up ${host} to see that it is public, and does not list it among those it may fetch from`;
        reject(error instanceof AccessError ? error : new AccessError(unknown));
      })
    );
  }
}

/** The addresses that are checked are the ones connected to, so a name cannot change in between. */
function guardedLookup(policy: Policy): LookupFunction {
  return (host, options, done) =>
    dns.lookup(host, { ...options, all: true }, (error, found) => {
      try {
        if (error) throw error;
        found.forEach(({ address }) => policy.checkAddress(host, address));
      } catch (refusal) {
        return done(refusal as Error, '');
      }
      return options.all ? done(null, found) : done(null, found[0].address, found[0].family);
    });
}
