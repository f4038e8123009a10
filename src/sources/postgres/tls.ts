// libpq's sslmode and certificate files, as options of Node's TLS.
import fs from 'node:fs';
import { isIP } from 'node:net';
import path from 'node:path';
import {
  checkServerIdentity,
  createSecureContext,
  type ConnectionOptions,
  type PeerCertificate,
  type SecureVersion
} from 'node:tls';
import {
  IS_WINDOWS,
  isSocket,
  userFile,
  readIfExists,
  type Endpoint,
  type Settings
} from './settings';

/** For each attempt at an endpoint, in order, whether it is encrypted. */
export function tlsAttemptsFor(endpoint: Endpoint, { sslmode }: Settings): boolean[] {
  if (isSocket(endpoint) || sslmode === 'disable') return [false];
  return sslmode === 'allow' ? [false, true] : sslmode === 'prefer' ? [true, false] : [true];
}

/** Reads the certificate files at each call, since they may be replaced while a kernel runs. */
export function tlsOptionsFor({ host }: Endpoint, settings: Settings): ConnectionOptions {
  const { sslmode, sslrootcert } = settings;
  const mustVerify = sslmode!.startsWith('verify');
  const usesSystemRoots = sslrootcert === 'system';
  const ca = usesSystemRoots
    ? undefined
    : readIfExists(sslrootcert ?? userFile('.postgresql/root.crt'));
  if (mustVerify && sslrootcert && !usesSystemRoots && ca === undefined)
    throw new Error(`the root certificate file ${sslrootcert} does not exist`);
  if (ca?.includes('-----BEGIN') === false)
    throw new Error(`${sslrootcert ?? 'root.crt'} holds no certificate in PEM form`);
  // Anyone can get a certificate from a public authority, so without a private one, verify-ca
  // checks the host name too.
  const checksName = sslmode === 'verify-full' || (mustVerify && !ca);
  return {
    secureContext: createSecureContext({
      ca,
      crl: ca ? revocationsOf(settings) : undefined,
      minVersion: settings.ssl_min_protocol_version as SecureVersion | undefined,
      maxVersion: settings.ssl_max_protocol_version as SecureVersion | undefined,
      ...clientCertificateOf(settings)
    }),
    rejectUnauthorized: mustVerify || Boolean(ca),
    servername: isIP(host) ? undefined : host,
    checkServerIdentity: (_, certificate) =>
      checksName ? hostnameError(host, certificate) : undefined
  };
}

function hostnameError(host: string, certificate: PeerCertificate): Error | undefined {
  const names = certificate.subjectaltname?.split(', ') ?? [];
  // Unlike Node, libpq accepts an IP address that the certificate has as a DNS name or common name.
  const isNamed =
    names.includes(`DNS:${host}`) ||
    (certificate.subject?.CN === host && !names.some(name => name.startsWith('IP Address:')));
  return isIP(host) && isNamed ? undefined : checkServerIdentity(host, certificate);
}

function revocationsOf({ sslcrl, sslcrldir }: Settings): string[] {
  const files = sslcrldir
    ? fs
        .readdirSync(sslcrldir)
        .filter(name => /\.r\d+$/.test(name))
        .map(name => path.join(sslcrldir, name))
    : [];
  if (sslcrl || !sslcrldir) files.push(sslcrl ?? userFile('.postgresql/root.crl'));
  // Node reads only the first revocation list in a string, so pass each separately.
  return files.flatMap(
    file => readIfExists(file)?.match(/-----BEGIN X509 CRL-----[^-]*-----END X509 CRL-----/g) ?? []
  );
}

function clientCertificateOf(settings: Settings): ConnectionOptions {
  if (settings.sslcertmode === 'disable') return {};
  const cert = readIfExists(settings.sslcert ?? userFile('.postgresql/postgresql.crt'));
  if (!cert) return {};
  const file = settings.sslkey ?? userFile('.postgresql/postgresql.key');
  const key = readIfExists(file);
  if (!key) throw new Error(`the client certificate has no key file ${file}`);
  const { mode, uid } = fs.statSync(file);
  if (!IS_WINDOWS && mode & (uid === 0 ? 0o037 : 0o077))
    throw new Error(`others may read the key file ${file}. Run chmod 600 on it.`);
  return { cert, key, passphrase: settings.sslpassword };
}
