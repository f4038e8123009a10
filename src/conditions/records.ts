// Reads the schema `val` into memory, and looks up versions, groups and intervals in it.
import { LiquerError, NotFoundError } from '../base/errors';
import { didYouMean } from '../base/suggest';
import type { Reader } from './backends/backend';
import { pointOf, type Interval } from './interval';
import { CREATION_COLUMNS, VAL, type ValTable } from './schema';

/**
 * The tables in the order in which they are read. A row refers only to older rows of tables that
 * are read later, so a commit between two reads cannot leave a reference dangling.
 */
const COLUMNS = {
  extensions: ['eid', 'vid', 'extension', ...CREATION_COLUMNS],
  extensionlists: ['eid', 'gid'],
  versions: ['vid', 'pid', 'lid', 'major', 'minor', 'comment', ...CREATION_COLUMNS],
  purposes: ['pid', 'name', 'comment', ...CREATION_COLUMNS],
  lists: ['lid', 'name', 'comment', ...CREATION_COLUMNS],
  tablelists: ['lid', 'tid'],
  groups: ['gid', ...CREATION_COLUMNS],
  grouplists: ['gid', 'iid'],
  iovs: ['iid', 'cid', 'start_run', 'start_subrun', 'end_run', 'end_subrun', ...CREATION_COLUMNS],
  calibrations: ['cid', 'tid', ...CREATION_COLUMNS],
  tables: ['tid', 'name', 'dbname', ...CREATION_COLUMNS]
} as const satisfies Record<ValTable, readonly string[]>;

type TextColumn = 'name' | 'dbname' | 'comment' | (typeof CREATION_COLUMNS)[number];
export type ValRow<T extends ValTable> = {
  [Name in (typeof COLUMNS)[T][number]]: Name extends TextColumn ? string : number;
};
/** The tables that only pair two ids. */
type Link = 'extensionlists' | 'tablelists' | 'grouplists';

/** An interval of validity, with the ids of itself, its calibration and that calibration's table. */
export interface Validity extends Interval {
  readonly iid: number;
  readonly cid: number;
  readonly tid: number;
}

/** A version of a purpose, up to one of its extensions. */
export interface Version {
  readonly row: ValRow<'versions'>;
  /** The last extension that counts. */
  readonly extension: number;
  /** Such as `PRODUCTION v1_2_3`. */
  readonly label: string;
}

/** Major, minor and extension. What is left out means the highest. */
export function parseVersion(text: string): (number | undefined)[] {
  const parts = text
    .trim()
    .replace(/^v/i, '')
    .split(/[-_/: ]/);
  if (parts.length > 3 || !parts.every(part => /^(\d{1,9}|\*|)$/.test(part)))
    throw new LiquerError(`"${text}" is not a version, such as v1, v1_2 or v1_2_3`);
  return [0, 1, 2].map(index =>
    /^\d/.test(parts[index] ?? '') ? Number(parts[index]) : undefined
  );
}

/** The schema `val` at one moment: what exists, and what is valid when. */
export class ValRecords {
  private readonly indexes = new Map<ValTable, Map<number, Record<string, number>[]>>();

  private constructor(readonly all: { [T in ValTable]: ValRow<T>[] }) {}

  static async read(reader: Reader): Promise<ValRecords> {
    const all: Record<string, object[]> = {};
    for (const [table, columns] of Object.entries(COLUMNS)) {
      const rows = (await reader.rows(`val.${table}`, columns)).sort(
        (a, b) => Number(a[0]) - Number(b[0]) || Number(a[1]) - Number(b[1])
      );
      const isText = columns.map(name => /name|comment|create_/.test(name));
      all[table] = rows.map(row =>
        Object.fromEntries(
          columns.map((name, at) => [name, isText[at] ? (row[at] ?? '') : Number(row[at])])
        )
      );
    }
    return new ValRecords(all as ValRecords['all']);
  }

  byId<T extends Exclude<ValTable, Link>>(table: T, id: number): ValRow<T> {
    const [row] = this.rowsWithKey(table, id);
    if (!row) throw new NotFoundError(`There is no ${VAL[table][0]} ${id}`);
    return row as ValRow<T>;
  }

  byName<T extends 'tables' | 'purposes' | 'lists'>(table: T, name: string): ValRow<T> {
    const rows = this.all[table] as { name: string }[];
    const found = rows.find(row => row.name === name);
    if (!found)
      throw new NotFoundError(
        `No ${table.slice(0, -1)} "${name}" is registered.${didYouMean(
          name,
          rows.map(row => row.name)
        )}`
      );
    return found as ValRow<T>;
  }

  /** What an extension, a list or a group holds. */
  members(table: Link, id: number): number[] {
    return this.rowsWithKey(table, id).map(row => row[COLUMNS[table][1]]);
  }

  validity(iid: number): Validity {
    const { cid, start_run, start_subrun, end_run, end_subrun } = this.byId('iovs', iid);
    return {
      iid,
      cid,
      tid: this.byId('calibrations', cid).tid,
      start: pointOf(start_run, start_subrun),
      end: pointOf(end_run, end_subrun)
    };
  }

  ofGroup(gid: number): Validity[] {
    this.byId('groups', gid);
    return this.members('grouplists', gid).map(iid => this.validity(iid));
  }

  /** A version's intervals, in the order in which they take effect. */
  ofVersion({ row, extension }: Version): Validity[] {
    return this.all.extensions
      .filter(own => own.vid === row.vid && own.extension <= extension)
      .flatMap(({ eid }) => this.members('extensionlists', eid).flatMap(gid => this.ofGroup(gid)));
  }

  /**
   * The version that a text such as `v1_2` means. What it leaves out is the highest that has an
   * extension, since a new version is empty until a later commit.
   */
  version(purpose: string, text: string): Version {
    const [major, minor, wanted] = parseVersion(text);
    const { pid } = this.byName('purposes', purpose);
    const own = this.all.versions
      .filter(row => row.pid === pid)
      .sort((a, b) => b.major - a.major || b.minor - a.minor);
    const bestOf = (rows: typeof own): ValRow<'versions'> | undefined =>
      rows.find(
        row => row.major === (major ?? rows[0].major) && row.minor === (minor ?? row.minor)
      );
    const extended = new Set(this.all.extensions.map(({ vid }) => vid));
    const row = bestOf(own.filter(({ vid }) => extended.has(vid))) ?? bestOf(own);
    if (!row)
      throw new NotFoundError(
        `${purpose} has no version ${text}. It has ${own.map(row => `v${row.major}_${row.minor}`).join(', ') || 'none'}.`
      );
    const name = `${purpose} v${row.major}_${row.minor}`;
    const highest = this.all.extensions.reduce(
      (most, { vid, extension }) => (vid === row.vid ? Math.max(most, extension) : most),
      0
    );
    // Accepting one that is yet to come would let a fully named version change its answer.
    if (wanted !== undefined && (wanted < 1 || wanted > highest))
      throw new NotFoundError(
        `${name} has no extension ${wanted}. It has ${highest > 0 ? `1 to ${highest}` : 'none'}.`
      );
    return { row, extension: wanted ?? highest, label: `${name}_${wanted ?? highest}` };
  }

  /** The rows whose first column is `id`, through an index that is built on first use. */
  private rowsWithKey(table: ValTable, id: number): Record<string, number>[] {
    let index = this.indexes.get(table);
    if (!index) {
      this.indexes.set(table, (index = new Map()));
      for (const row of this.all[table] as unknown as Record<string, number>[]) {
        const key = row[COLUMNS[table][0]];
        if (!index.get(key)?.push(row)) index.set(key, [row]);
      }
    }
    return index.get(id) ?? [];
  }
}
