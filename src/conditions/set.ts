// A calibration set: for each of its tables, which rows are valid at which runs.
import { asUtf8, startsWith } from '../formats/text/encoding';
import { decodeUtf8 } from '../engine/state/basic-types';
import type { Context } from '../engine/evaluation/context';
import { LiquerError, messageOf, NotFoundError } from '../base/errors';
import { currentScope } from '../runtime/scope';
import { didYouMean } from '../base/suggest';
import { openLocation } from '../sources/location';
import { contentsOf, type Contents } from './contents';
import { columnsGiven, type DataTable } from './data-tables';
import type { ConditionsDatabase } from './database';
import { intervalText, type Interval } from './interval';
import { parseVersion, type ValRecords, type Validity, type Version } from './records';
import { databaseOf, hasDatabase, optionsOf } from './settings';
import { parseTables, type TextTable } from './text';
import { firstOverlap, flatten, overlay, validAt } from './timeline';

/** An interval, and where its rows are: in the database under a cid, or in a text file. */
export type Span = Interval & { readonly cid?: number; readonly text?: TextTable };

/** The purpose whose rows all come from text files. */
const EMPTY = 'EMPTY';

const timelines = new WeakMap<ValRecords, Map<string, Validity[]>>();

export async function readTextFiles(
  files: readonly string[],
  context: Context
): Promise<TextTable[]> {
  const tables: TextTable[][] = [];
  for (const file of new Set(files)) {
    const content = await openLocation(file, context);
    // A commit cannot be undone, so the encoding comes from a byte-order mark, and is never guessed.
    const isUtf16 = ['fffe', 'feff'].some(mark => startsWith(content, mark));
    tables.push(
      parseTables(decodeUtf8(isUtf16 ? await asUtf8(content, undefined, context) : content), file)
    );
  }
  return tables.flat();
}

/** One version of a purpose, and the text files that override it where they are valid. */
export class CalibrationSet {
  private readonly described = new Map<string, DataTable>();

  private constructor(
    readonly label: string,
    private readonly overrides: readonly TextTable[],
    private readonly stored?: {
      database: ConditionsDatabase;
      records: ValRecords;
      version?: Version;
    }
  ) {}

  /**
   * `text` is the version, such as `v1_2`. `files` are overrides, beside those of the
   * configuration.
   */
  static async open(
    context: Context,
    purpose: string,
    text: string,
    files: readonly string[] = []
  ): Promise<CalibrationSet> {
    const overrides = await readTextFiles(
      [...(optionsOf(context.engine).overrides ?? []), ...files],
      context
    );
    if (purpose === EMPTY) return CalibrationSet.ofFiles(context, EMPTY, overrides);
    // A fully named version never changes. With overrides the result still can, since registering
    // an override's table gives its columns their names and types.
    const isFixed = !parseVersion(text).includes(undefined) && overrides.length === 0;
    await context.dependOn('conditions', isFixed ? 'fixed' : 'latest');
    const database = await databaseOf(context.engine);
    const records = await database.records(older => isFixed && hasVersion(older, purpose, text));
    const version = records.version(purpose, text);
    if (version.extension === 0)
      throw new NotFoundError(`${version.label.slice(0, -2)} is empty: it has no extension yet`);
    context.addSource(version.label);
    return new CalibrationSet(version.label, overrides, { database, records, version });
  }

  /** Text files alone. The database, if there is one, gives only the columns' names and types. */
  static async ofFiles(
    context: Context,
    label: string,
    tables: readonly TextTable[]
  ): Promise<CalibrationSet> {
    await context.dependOn('conditions', 'latest');
    if (!hasDatabase(context.engine)) return new CalibrationSet(label, tables);
    const database = await databaseOf(context.engine);
    try {
      return new CalibrationSet(label, tables, { database, records: await database.records() });
    } catch (error) {
      // Files are how people work while the database is out of reach.
      currentScope().signal?.throwIfAborted();
      context.warn(
        `The columns' names and types are guessed, since the conditions database cannot be read: ${messageOf(error)}`,
        { code: 'conditions-database-unread' }
      );
      return new CalibrationSet(label, tables);
    }
  }

  tables(): string[] {
    const { records, version } = this.stored ?? {};
    const listed = version
      ? records!
          .members('tablelists', version.row.lid)
          .map(tid => records!.byId('tables', tid).name)
      : [];
    return [...new Set([...listed, ...this.overrides.map(({ name }) => name)])];
  }

  /** A table's intervals, sorted and without overlaps. Overrides win over the database. */
  timeline(table: string): Span[] {
    const names = this.tables();
    if (!names.includes(table))
      throw new NotFoundError(
        `${this.label} has no table "${table}".${didYouMean(table, names) || ` It has ${names.join(', ') || 'none'}.`}`
      );
    const upper = this.overrides
      .filter(({ name }) => name === table)
      .flatMap(text => text.intervals.map(interval => ({ ...interval, text })));
    const overlap = firstOverlap(upper)?.map(span => `${intervalText(span)} (${span.text.place})`);
    if (overlap)
      throw new LiquerError(`Two intervals of ${table} overlap: ${overlap.join(' and ')}`);
    return upper.length > 0
      ? overlay<Span>(flatten(upper), this.storedTimeline(table))
      : this.storedTimeline(table);
  }

  spanAt(table: string, point: number, timeline = this.timeline(table)): Span {
    return validAt(timeline, point, `${table} of ${this.label}`);
  }

  /** The rows of each span. */
  async contents(table: string, spans: readonly Span[]): Promise<Contents[]> {
    const dbname = this.stored?.records.all.tables.find(({ name }) => name === table)?.dbname;
    if (dbname && !this.described.has(table))
      this.described.set(table, await this.stored!.database.describe(dbname));
    const registered = this.described.get(table);
    const cids = spans.flatMap(({ cid }) => cid ?? []);
    const fetched =
      cids.length > 0 ? await this.stored!.database.calibrations(registered!, cids) : undefined;
    return spans.map(({ cid, text }) =>
      text ? contentsOf(text, registered && columnsGiven(registered, text)) : fetched!.get(cid!)!
    );
  }

  async contentsAt(table: string, point: number): Promise<Contents> {
    return (await this.contents(table, [this.spanAt(table, point)]))[0];
  }

  private storedTimeline(table: string): Validity[] {
    const { records, version } = this.stored ?? {};
    if (!records || !version) return [];
    const known = timelines.get(records) ?? timelines.set(records, new Map()).get(records)!;
    const key = `${version.label} ${table}`;
    const tid = records.all.tables.find(({ name }) => name === table)?.tid;
    if (!known.has(key))
      known.set(key, flatten(records.ofVersion(version).filter(validity => validity.tid === tid)));
    return known.get(key)!;
  }
}

function hasVersion(records: ValRecords, purpose: string, text: string): boolean {
  try {
    return Boolean(records.version(purpose, text));
  } catch {
    return false;
  }
}
