// What the decompressors, the archive readers and the Arrow reader throw. They do not know the file's
// name, so a message is a clause, which the caller puts after that name and a colon in a LiquerError.

/** Bytes that cannot be decoded. Unless it is an `UnsupportedError`, they break their format's rules. */
export class DecodeError extends Error {}

/** The bytes may be valid, but they are past one of our limits or use a feature that we do not read. */
export class UnsupportedError extends DecodeError {}

export const damaged = (): DecodeError => new DecodeError('its compressed data is damaged');
export const cutShort = (): DecodeError => new DecodeError('it is cut short');
export const trailingData = (format: string): DecodeError =>
  new DecodeError(`its ${format} data is followed by bytes that are damaged, or of another kind`);
export const wrongChecksum = (): DecodeError => new DecodeError('wrong checksum');
