// Lists and unpacks the entries of a zip file. Sections are those of PKWARE's APPNOTE.TXT.
import { isUtf8 } from 'node:buffer';
import { crc32 } from 'node:zlib';
import type { Content } from '../../runtime/content';
import type { Member } from '../format';
import { bzip2, deflate, stored, xz, zstd, type Codec } from './codecs';
import { DecodeError, UnsupportedError, wrongChecksum } from './errors';
import { bytesAt } from './input';
import { unreadable } from './links';

/** By compression method (§4.4.5). */
const METHODS: Readonly<Record<number, Codec>> = {
  0: stored,
  8: deflate,
  12: bzip2,
  93: zstd,
  95: xz
};
const UNSUPPORTED_METHODS: Readonly<Record<number, string>> = {
  9: 'Deflate64',
  14: 'LZMA',
  98: 'PPMd'
};
/** In a 32-bit size or offset, this says that the value is in the Zip64 extra field. */
const IN_ZIP64_FIELD = 0xffffffff;
const [END_RECORD_BYTES, LOCATOR_BYTES, MAX_COMMENT_BYTES] = [22, 20, 0xffff];
/** A host in "version made by" (§4.4.2), and the type of file in the mode that it stores. */
const [UNIX, S_IFLNK] = [3, 0xa];
const MAX_DIRECTORY_BYTES = 64e6;
/** Code page 437 from 0x80 on, in which Windows writes names. */
const CP437_LETTERS = 'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑ';

interface Entry {
  readonly method: number;
  readonly isEncrypted: boolean;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

export function zipMembers(content: Content): Member[] {
  try {
    return membersIn(readCentralDirectory(content), content);
  } catch (error) {
    // By name, since Node's own errors may come from another realm.
    throw (error as Error).name === 'RangeError'
      ? new DecodeError('its directory is damaged')
      : error;
  }
}

async function* unpack(
  content: Content,
  entry: Entry,
  onRead?: (done: number) => void
): AsyncGenerator<Buffer> {
  const { method, offset, packedSize } = entry;
  if (entry.isEncrypted) throw new UnsupportedError('it has a password');
  if (!METHODS[method])
    throw new UnsupportedError(
      `it is packed in an unknown way (${UNSUPPORTED_METHODS[method] ?? `method ${method}`}). Unzip it first.`
    );
  if (packedSize === 0) return;
  // The data follows the local file header (§4.3.7), which ends with a name and an extra field.
  const header = bytesAt(content.path(), offset, 30);
  if (header.length < 30) throw new DecodeError('its directory is damaged');
  const start = offset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
  let checksum = 0;
  for await (const piece of METHODS[method]({ content, start, end: start + packedSize, onRead })) {
    checksum = crc32(piece, checksum);
    yield piece;
  }
  if (entry.checksum !== 0 && checksum !== entry.checksum) throw wrongChecksum();
}

/**
 * Finds it by the end of central directory record (§4.3.16), or by the Zip64 one (§4.3.14) if a
 * locator (§4.3.15) stands before that.
 */
function readCentralDirectory(content: Content): Buffer {
  const file = content.path();
  const tailBytes = LOCATOR_BYTES + END_RECORD_BYTES + MAX_COMMENT_BYTES;
  const tail = bytesAt(file, Math.max(0, content.size - tailBytes), tailBytes);
  const end = tail.lastIndexOf('PK\x05\x06', -END_RECORD_BYTES);
  if (end < 0) throw new DecodeError('its end is missing');
  let [size, offset] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
  const locator = end - LOCATOR_BYTES;
  if (locator >= 0 && tail.toString('latin1', locator, locator + 4) === 'PK\x06\x07') {
    const zip64End = bytesAt(file, Number(tail.readBigUInt64LE(locator + 8)), 56);
    [size, offset] = [40, 48].map(at => Number(zip64End.readBigUInt64LE(at)));
  }
  if (size > MAX_DIRECTORY_BYTES) throw new RangeError();
  return bytesAt(file, offset, size);
}

/**
 * Reads the central directory's file headers (§4.3.12). A `RangeError` means that they are damaged.
 */
function membersIn(directory: Buffer, content: Content): Member[] {
  const members: Member[] = [];
  for (let at = 0; at < directory.length;) {
    if (directory.toString('latin1', at, at + 4) !== 'PK\x01\x02') throw new RangeError();
    const nameEnd = at + 46 + directory.readUInt16LE(at + 28);
    const extrasEnd = nameEnd + directory.readUInt16LE(at + 30);
    const zip64 = zip64Values(directory.subarray(nameEnd, extrasEnd));
    const [size, packedSize, offset] = [24, 20, 42]
      .map(field => directory.readUInt32LE(at + field))
      .map(value => (value === IN_ZIP64_FIELD ? (zip64.shift() ?? 0) : value));
    const entry = {
      method: directory.readUInt16LE(at + 10),
      isEncrypted: (directory.readUInt16LE(at + 8) & 1) !== 0,
      checksum: directory.readUInt32LE(at + 16),
      size,
      packedSize,
      offset
    };
    const name = nameOf(directory.subarray(at + 46, nameEnd)).replaceAll('\\', '/');
    // `zip -y` stores a symbolic link with its target's name in place of its bytes.
    const isLink = directory[at + 5] === UNIX && directory.readUInt16LE(at + 40) >> 12 === S_IFLNK;
    members.push(
      isLink
        ? { ...unreadable(name, 'it is a symbolic link. Name the file itself.'), target: '' }
        : { name, size, packedSize, pieces: onRead => unpack(content, entry, onRead) }
    );
    at = extrasEnd + directory.readUInt16LE(at + 32);
  }
  return members;
}

function nameOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return Array.from(bytes, byte => CP437_LETTERS[byte - 128] ?? String.fromCharCode(byte)).join('');
}

/** The values of the Zip64 extended information extra field (§4.5.3), whose header ID is 1. */
function zip64Values(extras: Buffer): number[] {
  for (let at = 0; at + 4 <= extras.length; at += 4 + extras.readUInt16LE(at + 2))
    if (extras.readUInt16LE(at) === 1)
      return Array.from({ length: extras.readUInt16LE(at + 2) >> 3 }, (_, index) =>
        Number(extras.readBigUInt64LE(at + 4 + 8 * index))
      );
  return [];
}
