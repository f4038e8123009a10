// A self-signed certificate for tests, made on the spot so that no private key is kept anywhere.
const { generateKeyPairSync, sign } = require('node:crypto');

/** One element of DER. */
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map(part => Buffer.from(part)));
  const { length } = body;
  const size =
    length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

const sequence = (...parts) => der(0x30, ...parts);
const oid = hex => der(0x06, Buffer.from(hex, 'hex'));

/** `key` and `cert` in PEM, valid for 127.0.0.1 and these names. It is its own authority. */
function selfSigned(...names) {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const ecdsaWithSha256 = sequence(oid('2a8648ce3d040302'));
  const commonName = sequence(der(0x31, sequence(oid('550403'), der(0x0c, 'LiQuer test'))));
  const hosts = sequence(der(0x87, [127, 0, 0, 1]), ...names.map(name => der(0x82, name)));
  const signed = sequence(
    der(0xa0, der(0x02, [2])),
    der(0x02, [1]),
    ecdsaWithSha256,
    commonName,
    sequence(der(0x17, '200101000000Z'), der(0x18, '99991231235959Z')),
    commonName,
    publicKey.export({ type: 'spki', format: 'der' }),
    der(0xa3, sequence(sequence(oid('551d11'), der(0x04, hosts))))
  );
  const whole = sequence(
    signed,
    ecdsaWithSha256,
    der(0x03, [0], sign('sha256', signed, privateKey))
  );
  const lines = whole
    .toString('base64')
    .match(/.{1,64}/g)
    .join('\n');
  return {
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
    cert: `-----BEGIN CERTIFICATE-----\n${lines}\n-----END CERTIFICATE-----\n`
  };
}

module.exports = { selfSigned };
