import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import type { Finding } from '../base/finding';
import { bareHost, isLoopback } from '../runtime/net/addresses';
import { HttpError } from './route';

/** Compares in constant time. Hashing first gives both sides the same length. */
export function isSameSecret(given: unknown, expected: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return typeof given === 'string' && timingSafeEqual(digest(given), digest(expected));
}

/** How a request proved itself. A signature allows one query to be read, and nothing else. */
type AuthMethod = 'header' | 'cookie' | 'url' | 'signature';

export class CrossSiteError extends HttpError {
  override finding: Finding = { code: 'cross-site' };

  constructor() {
    super(403, 'Requests from other sites are refused');
  }
}

/** Whether a browser is opening the address as a page, rather than fetching it for one. */
export function isNavigation({ method, headers }: FastifyRequest): boolean {
  return method === 'GET' && headers['sec-fetch-dest'] === 'document';
}

/**
 * Decides who may ask. Routes from the Python LiQuer change things on GET, so requests from other
 * sites are refused whatever their method.
 */
export class Guard {
  constructor(
    private readonly token: string | false,
    private readonly hostnames: readonly string[],
    private readonly prefix: string
  ) {}

  /** A value derived from the token, so that neither a cookie nor a link gives the token away. */
  sign(purpose: string): string {
    return createHmac('sha256', String(this.token)).update(purpose).digest('base64url');
  }

  /**
   * How the request proves itself; throws if it does not. `query` is what a signature must cover.
   */
  authenticate(request: FastifyRequest, search: URLSearchParams, query?: string): AuthMethod {
    const { host = '', origin, authorization, referer, 'sec-fetch-site': site } = request.headers;
    const hostname =
      URL.canParse(`http://${host}`) && !/[@/\\]/.test(host)
        ? bareHost(new URL(`http://${host}`).hostname)
        : '';
    // Against DNS rebinding, in which another site's name is pointed at this machine.
    if (!isLoopback(hostname) && !this.hostnames.some(listed => bareHost(listed) === hostname)) {
      throw new HttpError(403, 'The Host header does not name this server');
    }
    const { token } = this;
    if (
      token !== false &&
      query !== undefined &&
      ['GET', 'HEAD'].includes(request.method) &&
      isSameSecret(search.get('signature'), this.sign(`query ${query}`))
    )
      return 'signature';

    const isInUrl = token !== false && isSameSecret(search.get('token'), token);
    const isForeign = (address: string | undefined): boolean =>
      address !== undefined && (!URL.canParse(address) || new URL(address).host !== host);
    // Browsers send Sec-Fetch-Site only to loopback and HTTPS; elsewhere the referrer has to do.
    const isCrossSite =
      isForeign(origin) ||
      (site === undefined ? isForeign(referer) : site !== 'same-origin' && site !== 'none');
    if (isCrossSite && !(isInUrl && isNavigation(request))) throw new CrossSiteError();

    if (token === false || tokensIn(authorization).some(given => isSameSecret(given, token)))
      return 'header';
    if (isInUrl) return 'url';
    const cookies = (request.headers.cookie ?? '').split(/; */);
    if (cookies.some(cookie => isSameSecret(cookie, this.cookie(request)))) return 'cookie';
    throw new HttpError(
      401,
      'A token is needed. Open the URL that the server printed, or send "Authorization: token …".'
    );
  }

  setCookie(request: FastifyRequest): string {
    return `${this.cookie(request)}; Path=${this.prefix || '/'}; HttpOnly; SameSite=Strict`;
  }

  // Browsers share cookies among a host's ports, so the port is in the cookie's name.
  private cookie({ socket }: FastifyRequest): string {
    return `liquer-${socket.localPort}=${this.sign('cookie')}`;
  }
}

/** What may be the token in an Authorization header. Basic may have it as user or as password. */
function tokensIn(authorization = ''): string[] {
  const [, scheme = '', value] = /^(\w+) +(.*)$/.exec(authorization) ?? [];
  if (/^(token|bearer)$/i.test(scheme)) return [value];
  if (!/^basic$/i.test(scheme)) return [];
  const [user, ...password] = Buffer.from(value, 'base64').toString().split(':');
  return [user, password.join(':')];
}
