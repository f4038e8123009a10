// Where a bucket's requests go.
import { checkEndpoint, type S3Options } from './options';

/** The settings of a profile in `~/.aws`. */
export type Profile = Readonly<Record<string, string | undefined>>;

export interface Endpoint {
  /** Undefined for Amazon's own endpoint in the region. */
  readonly endpoint?: string;
  readonly region: string;
}

const AMAZON = /^s3([.-][\w.-]+)?\.amazonaws\.com(\.cn)?$/;

/** The endpoint and region: from the options, else the environment, else the profile. */
export function resolveEndpoint(
  options: S3Options,
  env: NodeJS.ProcessEnv,
  profile: Profile
): Endpoint {
  const endpoint =
    options.endpoint ||
    env.AWS_ENDPOINT_URL_S3 ||
    env.AWS_ENDPOINT_URL ||
    profile['s3.endpoint_url'] ||
    profile.endpoint_url;
  checkEndpoint({ endpoint });
  const inName = /\b([a-z]{2}(?:-[a-z]+)+-\d+)\.amazonaws\./.exec(endpoint ?? '')?.[1];
  const region =
    options.region || inName || env.AWS_REGION || env.AWS_DEFAULT_REGION || profile.region;
  return { endpoint, region: region || 'us-east-1' };
}

export const isAmazon = ({ endpoint }: Endpoint): boolean =>
  !endpoint || AMAZON.test(new URL(endpoint).hostname);

/** The address that a bucket's keys are added to. */
export function bucketUrl(bucket: string, place: Endpoint): string {
  const { region, endpoint } = place;
  if (!/^[\w-]+$/.test(region)) throw new Error(`"${region}" is not the name of a region`);
  const amazonUrl = `https://s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
  const { protocol, host } = new URL(endpoint ?? amazonUrl);
  // Virtual-hosted style on Amazon, and path style elsewhere. A bucket with a dot in its name needs
  // path style too, since Amazon's wildcard certificate would not cover its host name.
  return isAmazon(place) && /^[a-z\d][a-z\d-]+[a-z\d]$/.test(bucket)
    ? `${protocol}//${bucket}.${host}/`
    : `${protocol}//${host}/${uriEncode(bucket)}/`;
}

/** UriEncode of AWS Signature Version 4, which also escapes `!'()*`. */
export const uriEncode = (text: string): string =>
  encodeURIComponent(text).replace(
    /[!'()*]/g,
    mark => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`
  );
