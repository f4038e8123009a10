// Lists the files of a tar archive: POSIX ustar headers, with the long names of pax and GNU. The
// fields used are at these offsets: name 0, size 124, chksum 148, typeflag 156, linkname 157,
// magic 257, prefix 345.
import type { Content } from '../../runtime/content';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { currentScope } from '../../runtime/scope';
import type { Member } from '../format';
import { stored } from './codecs';
import { cutShort, DecodeError } from './errors';
import { bytesAt } from './input';
import { unreadable, withLinksResolved, type Link } from './links';

const BLOCK = 512;
const MAX_EXTENDED_HEADER_BYTES = 1 << 16;
const REGULAR_FILE = ['', '0', '7'];

const withoutDot = (name: string): string => name.replace(/^\.\//, '');
const textOf = (bytes: Buffer, at = 0, length = bytes.length): string =>
  bytes.toString('utf8', at, at + length).split('\0')[0];

export async function tarMembers(content: Content): Promise<Member[]> {
  const [file, total] = [content.path(), content.size];
  const entries: (Member | Link)[] = [];
  // What a pax extended header (typeflag x) or a GNU long name (L, K) says about the next file.
  let overrides: Partial<Record<string, string>> = {};
  for (let at = 0, count = 1; ; count++) {
    const header = bytesAt(file, at, BLOCK);
    if (header.length < BLOCK) throw cutShort();
    if (!header.some(Boolean)) return withLinksResolved(entries);
    // The checksum counts its own field as spaces.
    const sum = header.reduce(
      (sum, byte, index) => sum + (index >= 148 && index < 156 ? 32 : byte),
      0
    );
    // A size is octal text, or with its top bit set, a big-endian number (a GNU extension).
    const ownSize =
      header[124] & 128 ? header.readUIntBE(130, 6) : parseInt(textOf(header, 124, 12), 8);
    if (sum !== parseInt(textOf(header, 148, 8), 8) || !(ownSize >= 0))
      throw new DecodeError('a header is damaged');
    const typeflag = textOf(header, 156, 1);
    const [start, size] = [at + BLOCK, Number(overrides.size ?? ownSize)];
    if (start + size > total) throw cutShort();
    const extendedHeader = (): string =>
      textOf(bytesAt(file, start, Math.min(size, MAX_EXTENDED_HEADER_BYTES)));
    if (typeflag === 'L') overrides.path = extendedHeader();
    else if (typeflag === 'K') overrides.linkpath = extendedHeader();
    else if (typeflag === 'x')
      overrides = Object.fromEntries(
        Array.from(extendedHeader().matchAll(/^\d+ ([\w.]+)=(.*)$/gm), match => match.slice(1))
      );
    else {
      const prefix = textOf(header, 257, 6) === 'ustar' ? textOf(header, 345, 155) : '';
      const name = withoutDot(
        overrides['GNU.sparse.name'] ??
          overrides.path ??
          (prefix && `${prefix}/`) + textOf(header, 0, 100)
      );
      const linkname = overrides.linkpath ?? textOf(header, 157, 100);
      if (typeflag === 'S' || Object.keys(overrides).some(key => key.startsWith('GNU.sparse.')))
        entries.push(unreadable(name, 'it is a sparse file. Unpack it with tar first.'));
      else if (typeflag === '1' || typeflag === '2')
        entries.push({ name, linkname, isHard: typeflag === '1' });
      else if (REGULAR_FILE.includes(typeflag))
        entries.push({
          name,
          size,
          packedSize: size,
          pieces: onRead => stored({ content, start, end: start + size, onRead })
        });
      overrides = {};
    }
    at = start + BLOCK * Math.ceil(size / BLOCK);
    if (count % 500 === 0) await nextTurn();
    currentScope().signal?.throwIfAborted();
  }
}
