// Which proxy the environment names for an address, by the rules that curl and Go share.
import { BlockList, isIP } from 'node:net';
import { unescape } from 'node:querystring';
import { bareHost, familyOf, isLoopback } from './addresses';

export const portOf = (url: URL): number =>
  Number(url.port) || (url.protocol === 'https:' ? 443 : 80);

/**
 * Undefined for a direct connection. Loopback is never proxied, since a proxy's loopback is not
 * ours.
 */
export function proxyFor(url: URL, env = process.env): URL | undefined {
  const variable = `${url.protocol.slice(0, -1)}_proxy`;
  const given = (env[variable] ?? env[variable.toUpperCase()])?.trim();
  const host = bareHost(url.hostname).replace(/\.$/, '');
  if (!given || isLoopback(host) || /^(0\.0\.0\.0|::)$|\.localhost$/.test(host)) return undefined;
  const exceptions = (env.no_proxy ?? env.NO_PROXY ?? '').toLowerCase().split(/[\s,]+/);
  if (exceptions.some(entry => matchesNoProxy(entry, host, portOf(url)))) return undefined;
  const address = given.includes('://') ? given : `http://${given}`;
  // The value may hold a password, so it is not repeated.
  if (!/^https?:/i.test(address) || !URL.canParse(address))
    throw new Error(`${variable.toUpperCase()} must look like http://HOST:PORT`);
  return new URL(address);
}

/**
 * An entry of NO_PROXY is `*`, a domain with its subdomains, an IP address or a CIDR range, and may
 * have a port.
 */
function matchesNoProxy(entry: string, host: string, port: number): boolean {
  if (entry === '*') return true;
  const [, named = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (onlyPort && Number(onlyPort) !== port) return false;
  const [name, bits] = bareHost(named).split('/');
  if (!isIP(host)) return `.${host}`.endsWith(`.${name.replace(/^\*?\.|\.$/g, '')}`);
  const maxBits = isIP(name) === 6 ? 128 : 32;
  if (!isIP(name) || !/^\d+$/.test(bits ?? '0') || Number(bits) > maxBits) return false;
  const range = new BlockList();
  range.addSubnet(name, Number(bits ?? maxBits), familyOf(name));
  return range.check(host, familyOf(host));
}

export function proxyCredentials({ username, password }: URL): Record<string, string> {
  const pair = Buffer.from(`${unescape(username)}:${unescape(password)}`);
  return username || password ? { 'proxy-authorization': `Basic ${pair.toString('base64')}` } : {};
}
