import { isIP } from 'node:net';

interface Cookie {
  /** `name=value`. */
  readonly pair: string;
  readonly appliesTo: (url: URL) => boolean;
}

/** The cookies of one chain of redirects. Some hosts let a download through only with theirs. */
export class CookieJar {
  private readonly cookies = new Map<string, Cookie>();

  /**
   * Take the `Set-Cookie` lines of a reply. Domains and paths match as in RFC 6265 §5.1.3 and
   * §5.1.4.
   */
  store(from: URL, lines: readonly string[] = []): void {
    for (const line of lines) {
      const [pair, ...rest] = line.split(';').map(part => part.trim());
      const attribute = (name: string): string | undefined =>
        rest.find(part => part.toLowerCase().split('=')[0] === name)?.slice(name.length + 1);
      const domain = attribute('domain')?.toLowerCase().replace(/^\./, '');
      const matchesDomain = ({ hostname }: URL): boolean =>
        domain?.includes('.') && !isIP(hostname)
          ? `.${hostname}`.endsWith(`.${domain}`)
          : hostname === from.hostname;
      if (!pair.includes('=') || !matchesDomain(from)) continue;
      const path = (attribute('path') ?? from.pathname.replace(/[^/]*$/, '')).replace(/\/?$/, '/');
      const isSecure = attribute('secure') !== undefined;
      const key = [pair.split('=')[0], domain ?? from.hostname, path].join(';');
      const age = Number(
        attribute('max-age') ?? Date.parse(attribute('expires') ?? '') - Date.now()
      );
      const appliesTo = (url: URL): boolean =>
        matchesDomain(url) &&
        `${url.pathname}/`.startsWith(path) &&
        (!isSecure || url.protocol === 'https:');
      if (age <= 0) this.cookies.delete(key);
      else this.cookies.set(key, { pair, appliesTo });
    }
  }

  headersFor(url: URL): Record<string, string> {
    const pairs = [...this.cookies.values()]
      .filter(({ appliesTo }) => appliesTo(url))
      .map(({ pair }) => pair);
    return pairs.length > 0 ? { cookie: pairs.join('; ') } : {};
  }
}
