// Tells public IP addresses from private ones, so that a served query cannot reach the server's own
// network.
import { BlockList, isIP } from 'node:net';

function blockListOf(...ranges: string[]): BlockList {
  const list = new BlockList();
  for (const [address, bits] of ranges.map(range => range.split('/'))) {
    list.addSubnet(address, Number(bits), isIP(address) === 6 ? 'ipv6' : 'ipv4');
  }
  return list;
}

const LOOPBACK = blockListOf('127.0.0.0/8', '::1/128');
/** Private, loopback, link-local, multicast and other special-purpose ranges. */
const NOT_PUBLIC = blockListOf(
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16', '172.16.0.0/12'],
  ...['192.0.0.0/24', '192.168.0.0/16', '198.18.0.0/15', '224.0.0.0/3'],
  // The first four embed an IPv4 address (IPv4-compatible, NAT64, Teredo, 6to4), and are refused
  // whole.
  ...['::/96', '64:ff9b::/32', '2001::/32', '2002::/16', 'fc00::/7', 'fe80::/9', 'ff00::/8']
);

export const familyOf = (address: string): 'ipv4' | 'ipv6' =>
  isIP(address) === 6 ? 'ipv6' : 'ipv4';

/** A URL's host name without the brackets around an IPv6 address. */
export function bareHost(host: string): string {
  return host.toLowerCase().replace(/^\[(.*)\]$/, '$1');
}

export function isLoopback(host: string): boolean {
  const bare = bareHost(host);
  return bare === 'localhost' || (isIP(bare) !== 0 && LOOPBACK.check(bare, familyOf(bare)));
}

export function isPublicAddress(address: string): boolean {
  return isIP(address) !== 0 && !NOT_PUBLIC.check(address, familyOf(address));
}
