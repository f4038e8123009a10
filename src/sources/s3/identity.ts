// Finds the credentials that sign requests, looking in the same order as the AWS command line.
import { Readable } from 'node:stream';
import { collect } from '../../runtime/files/writing';
import { request } from '../../runtime/net/http';
import { Runs } from '../../runtime/runs';
import { REMOTE_DEFAULTS } from '../../dataset/source';
import { uriEncode, isAmazon, resolveEndpoint, type Endpoint, type Profile } from './endpoint';
import type { S3Options } from './options';

interface Keys {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly expiration?: Date;
}

export interface Identity extends Endpoint {
  /** Undefined for anonymous requests. */
  readonly keys?: Keys;
}

/**
 * Keys that expire are renewed this long before they do. Others are looked up again after this
 * long.
 */
const MARGIN_MS = 60_000;
/** A profile with any of these settings can supply credentials. */
const CREDENTIAL_SETTINGS =
  /^(aws_access_key_id|role_arn|credential_process|login_session|sso_(session|start_url))$/;

/**
 * Set once EC2's metadata service has failed to answer. That takes a second, so it is tried only
 * once.
 */
let hasNoInstanceMetadata = false;

/** Keeps the credentials until they are about to expire. */
export class IdentityCache {
  readonly #options: S3Options;
  readonly #runs = new Runs();
  #held?: { identity: Identity; until: number };

  constructor(options: S3Options) {
    this.#options = options;
  }

  async current(): Promise<Identity> {
    if (this.#held && Date.now() < this.#held.until) return this.#held.identity;
    return this.#runs.share('credentials', async () => {
      const identity = await identify(this.#options);
      const end = identity.keys?.expiration?.getTime();
      this.#held = { identity, until: end ? end - MARGIN_MS : Date.now() + MARGIN_MS };
      return identity;
    });
  }

  /** Call this when S3 refuses a request, since the user may then log in or change keys. */
  forget(): void {
    this.#held = undefined;
  }
}

async function identify(options: S3Options): Promise<Identity> {
  const { env } = process;
  const named = options.profile || env.AWS_PROFILE;
  const { parseKnownFiles } = await import('@smithy/shared-ini-file-loader');
  const profile = (await parseKnownFiles({ ignoreCache: true }))[named || 'default'];
  const place = resolveEndpoint(options, env, profile ?? {});
  if (options.anonymous) return place;
  const given =
    keysOf(options.accessKey, options.secretKey, options.sessionToken) ??
    (options.profile
      ? undefined
      : keysOf(env.AWS_ACCESS_KEY_ID, env.AWS_SECRET_ACCESS_KEY, env.AWS_SESSION_TOKEN));
  if (given) return { ...place, keys: given };
  if (named && !profile) throw new Error(`the AWS configuration has no profile "${named}"`);
  return { ...place, keys: await obtainKeys(options, place, profile ?? {}) };
}

function keysOf(id?: string, secret?: string, sessionToken?: string): Keys | undefined {
  if (id && secret) return { accessKeyId: id, secretAccessKey: secret, sessionToken };
  if (id || secret)
    throw new Error(`${id ? 'the secret' : 'the access'} key is not set, though the other is`);
  return undefined;
}

/**
 * Get keys from the first provider that is configured. If it fails, that is an error: falling back
 * to the next would send the requests as somebody else.
 */
async function obtainKeys(
  options: S3Options,
  place: Endpoint,
  profile: Profile
): Promise<Keys | undefined> {
  const { env } = process;
  const sdk = (): Promise<typeof import('@aws-sdk/credential-providers')> =>
    import('@aws-sdk/credential-providers');
  const settings = {
    profile: options.profile,
    ignoreCache: true,
    clientConfig: { requestHandler: { handle: sendSdkRequest }, maxAttempts: 1 },
    parentClientConfig: { region: place.region }
  };
  if (env.AWS_WEB_IDENTITY_TOKEN_FILE && !options.profile)
    return (await sdk()).fromTokenFile(settings)();
  if (Object.keys(profile).some(name => CREDENTIAL_SETTINGS.test(name)))
    return (await sdk()).fromIni(settings)();
  if (env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI || env.AWS_CONTAINER_CREDENTIALS_FULL_URI)
    return (await sdk()).fromHttp({})();
  // An EC2 instance's role is of no use with a service other than Amazon's.
  if (
    !isAmazon(place) ||
    hasNoInstanceMetadata ||
    /^true$/i.test(env.AWS_EC2_METADATA_DISABLED ?? '')
  )
    return undefined;
  return (await sdk())
    .fromInstanceMetadata({ profile: options.profile })()
    .catch(() => void (hasNoInstanceMetadata = true));
}

interface SdkRequest {
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  query?: Record<string, string>;
  method: string;
  headers: Record<string, string>;
  body?: string | Uint8Array;
}

/** The SDK's calls to SSO and STS go through our client, since its own knows no proxies. */
function sendSdkRequest(given: SdkRequest): Promise<{ response: object }> {
  const { protocol, hostname, port, path, query = {}, method, headers, body } = given;
  const search = Object.entries(query).map(pair => pair.map(uriEncode).join('='));
  const address = `${protocol}//${hostname}${port ? `:${port}` : ''}${path}`;
  const { timeoutSeconds } = REMOTE_DEFAULTS;
  return request(
    search.length > 0 ? `${address}?${search.join('&')}` : address,
    { method, body, credentials: headers, timeoutSeconds, isTrusted: true },
    async reply => ({
      response: {
        statusCode: reply.status,
        headers: reply.headers,
        body: Readable.from([await collect(reply.body())])
      }
    })
  );
}
