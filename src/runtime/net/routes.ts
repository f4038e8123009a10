// How a request gets to its host: directly, forwarded by a proxy, or through a proxy's CONNECT
// tunnel. A served query's policy is checked here, against the address that is connected to.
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
  /** The host may have closed an idle connection, so only a request that can be retried reuses one. */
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
  // A reused connection makes no DNS lookup, so it would skip the policy's check.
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
  // The proxy's own lookup might give an address that we did not check, so plain HTTP is tunnelled
  // to the checked one. HTTPS goes by name, since the wrong host would fail the certificate check.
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

/** An address of the host that the policy allows. Undefined if the policy allows the host by name. */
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

/**
 * A DNS lookup that checks each address it returns. The socket connects to those very addresses, so
 * DNS rebinding cannot swap one in after the check.
 */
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
