// Which of a folder's files, or a pattern's, are its table.
import { LiquerError } from '../../base/errors';
import { COMPRESSED, formatOf } from '../../base/mime';
import { formatFor, isTableFile } from '../../formats/extensions';
import { SQLITE } from '../../formats/sqlite/format';
import type { Column } from '../../plan/column';
import type { Log } from '../../runtime/log';
import { isData, type Entry } from './listing';

export interface Listing {
  /** What comes before each entry's path: nothing, or a folder with its slash. */
  readonly location: string;
  /** The pattern that chose the entries, if one did. */
  readonly pattern?: string;
  readonly entries: readonly Entry[];
}

/** A Delta Lake table's current state, as its log gives it. */
export interface Snapshot {
  /** Its current files, in order. */
  readonly paths: string[];
  readonly partitions: readonly Column[];
  /** For each file, its values of the partition columns. */
  readonly values: (string | null)[][];
  /** The other columns. */
  readonly fields: readonly Column[];
}

/** An archive or a database. Beside other tables it is more likely their backup than more of their rows. */
function isContainer(file: string): boolean {
  const format = formatFor(formatOf(file));
  return (
    format === SQLITE ||
    (format?.members !== undefined &&
      !isTableFile(file.replace(/\.zip$/i, '').replace(/\.t(ar|gz).*/i, '')))
  );
}

/**
 * The sorted paths of the files to read, with a warning about any that are left out. If the user
 * gave a format, or a pattern with an extension, every file counts, whatever its name.
 */
export function tablePaths(
  { location, pattern, entries }: Listing,
  format: string | undefined,
  log: Log
): string[] {
  const name = pattern ?? location;
  const files = entries
    .filter(({ path, size }) => size > 0 && (pattern || path.split('/').every(isData)))
    .map(({ path }) => path)
    .sort();
  if (files.length > 0 && (format || /\.[^/*?]+$/.test(pattern ?? ''))) return files;
  const all = new Set(files);
  // zstd and zip leave the original beside the packed file, and reading both would double its rows.
  const isCopy = (file: string): boolean =>
    !/\.gz$/i.test(file) &&
    [COMPRESSED, /\.zip$/i].some(end => end.test(file) && all.has(file.replace(end, '')));
  const tables = files.filter(
    file => (!/\.[^/]*$/.test(file) || isTableFile(file)) && !isCopy(file)
  );
  const plain = tables.filter(file => !isContainer(file));
  const chosen = new Set([plain, tables, pattern ? files : []].find(list => list.length > 0));
  if (chosen.size === 0)
    throw new LiquerError(
      `${name} holds no table files${files.length > 0 ? `. The option format=csv reads files such as ${files[0]} all the same.` : ''}`
    ).withFinding({ code: 'no-table-files' });
  const others = files.filter(file => !chosen.has(file));
  if (others.length > 0)
    log.warn(
      `${others.length} file(s) in ${name} are not tables${others.some(isTableFile) ? ' like the rest' : ''} and were left out, such as ${others[0]}. A pattern, as in ${location}*.csv, says which to read.`,
      { code: 'files-left-out' }
    );
  return [...chosen];
}
