// Gives an archive's hard and symbolic links the bytes of the members that they name. A link is
// followed only within the archive, and never on the disk.
import { posix } from 'node:path';
import type { Member } from '../format';
import { UnsupportedError } from './errors';

/** As Linux's limit. It ends a circle of links. */
const MAX_HOPS = 40;

export interface Link {
  readonly name: string;
  /** A hard link's is a path from the archive's top, and a symbolic link's from its own folder. */
  readonly linkname: string;
  readonly isHard: boolean;
}

/** A member that is listed, and is an error to read. */
export function unreadable(name: string, reason: string): Member {
  const pieces = (): never => {
    throw new UnsupportedError(reason);
  };
  return { name, size: 0, packedSize: 0, pieces };
}

export function withLinksResolved(entries: readonly (Member | Link)[]): Member[] {
  const byPath = new Map<string, Member | Link>();
  const folders = new Set(['.']);
  // A hard link is to the file as it was then, even if a later one of that name replaces it.
  const bound = entries.map(entry => {
    const path = posix.normalize(entry.name);
    const earlier =
      'isHard' in entry && entry.isHard && byPath.get(posix.normalize(entry.linkname));
    byPath.set(path, earlier || entry);
    for (let up = path; !folders.has((up = posix.dirname(up)));) folders.add(up);
    return earlier || entry;
  });

  /** The path that a link leads to. Any folder on the way may be a link too. */
  function destinationOf({ name, linkname, isHard }: Link): string | undefined {
    let [path, hops] = [isHard ? '.' : posix.dirname(name), 0];
    const rest = linkname.split('/').reverse();
    if (posix.isAbsolute(linkname)) return undefined;
    for (let part; (part = rest.pop()) !== undefined;) {
      const next = byPath.get(posix.join(path, part));
      if (!next || !('linkname' in next)) path = posix.join(path, part);
      else if (++hops > MAX_HOPS || posix.isAbsolute(next.linkname)) return undefined;
      else rest.push(...next.linkname.split('/').reverse());
    }
    return path;
  }

  return bound.flatMap((entry, index) => {
    const { name } = entries[index];
    const linkTo = (file: Member): Member => ({ ...file, name, target: file.name });
    if (!('linkname' in entry)) return entry === entries[index] ? entry : linkTo(entry);
    const path = destinationOf(entry) ?? '';
    const file = byPath.get(path);
    if (file && 'pieces' in file) return linkTo(file);
    const reason = `it is a link to ${entry.linkname}, which is not in the archive`;
    return folders.has(path) ? [] : { ...unreadable(name, reason), target: '' };
  });
}
