import { unescape } from 'node:querystring';
import { columnOf, uniqueNames, type Column } from '../../plan/column';
import type { DataFrame } from '../../dataframe/dataframe';
import { fromTextRows } from '../../dataframe/text-rows';
import { aggregate, allOf, binary, cast, isMissing, literal, not } from '../../plan/expression';
import { aggregatesOf } from '../../dataframe/verbs/group';
import { valueByFile } from '../../formats/together/stack';
import { typeRows } from '../../formats/inference/typing';
import { numbered } from '../../dataframe/verbs/order';
import { HeldLog, type Log } from '../../runtime/log';
import type { Snapshot } from './table-files';

/** How Hive and Spark write a missing value in a folder's name. */
const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

/** Hive-style partitions: the columns that `key=value` folders give to the files under them. */
export class Partitions {
  private constructor(
    /** A row for each file. */
    readonly frame: DataFrame,
    /** The same rows as text that casts back to each column's type. */
    private readonly texts: (string | null)[][],
    /** The same rows as the paths spell them. */
    private readonly spellings = texts
  ) {}

  /** Types are inferred from the values. Undefined if no path has a `key=value` folder. */
  static async fromPaths(paths: readonly string[], log: Log): Promise<Partitions | undefined> {
    const pairs = paths.map(
      file =>
        new Map(
          [...file.matchAll(/(?<=^|\/)([^/=]+)=([^/]*)\//g)].map(([, key, value]) => [
            unescape(key),
            unescape(value)
          ])
        )
    );
    const names = [...new Set(pairs.flatMap(pair => [...pair.keys()]))];
    if (names.length === 0) return undefined;
    const rows = pairs.map(pair =>
      names.map(name => (pair.get(name) === HIVE_NULL ? null : (pair.get(name) ?? null)))
    );
    const typed = async (text: string[], log: Log): Promise<Partitions> => {
      const columns = names.map(name => ({ name }));
      const sample = { columns, sample: rows, options: { text }, normalizesText: false };
      const frame = await typeRows([rows], sample, log);
      const plain = frame.project(
        frame.fields.map(({ column, value }) => ({
          column: columnOf(column.name, 'VARCHAR'),
          value: cast(value, 'VARCHAR')
        }))
      );
      return new Partitions(frame, (await plain.run()) as (string | null)[][], rows);
    };
    const held = new HeldLog();
    const guess = await typed([], held);
    const merging = names.filter((_, column) => guess.mergesValues(column));
    if (merging.length > 0) return typed(merging, log);
    held.passTo(log);
    return guess;
  }

  /** Whether a column's type makes one value of two folders' names, as of 1.10 and 1.1. */
  private mergesValues(column: number): boolean {
    const files = [...this.texts.keys()].filter(file => this.texts[file][column] !== null);
    const [values, spellings] = [this.texts, this.spellings].map(
      rows => new Set(files.map(file => rows[file][column])).size
    );
    return values < spellings;
  }

  /** With the types and values that a table's log states. */
  static async fromSnapshot({ partitions, values }: Snapshot): Promise<Partitions | undefined> {
    if (partitions.length === 0) return undefined;
    return new Partitions(await fromTextRows([values], partitions), values);
  }

  get columns(): readonly Column[] {
    return this.frame.columns;
  }

  /** The positions of the files whose values pass a filter. */
  async matching(filter: (frame: DataFrame) => DataFrame): Promise<number[]> {
    // The row number is named "\0", which no statement can mention, so a filter never mistakes it
    // for one of a file's columns.
    const [rows, number] = numbered(this.frame);
    const passed = filter(rows.withNames([...this.columns.map(({ name }) => name), '\0']));
    return (await passed.project([{ column: columnOf('n', 'BIGINT'), value: number }]).run()).map(
      ([n]) => Number(n) - 1
    );
  }

  /** The names of the columns that only repeat a partition. Polars writes those into the files too. */
  async repeatedIn(files: readonly number[], rows: DataFrame): Promise<string[]> {
    const repeated: string[] = [];
    for (const [at, { name }] of this.columns.entries()) {
      if (!rows.has(name)) continue;
      const { column, value } = rows.field(name);
      const spellings = files.map(file => literal(this.spellings[file][at], 'VARCHAR'));
      const inPath = cast(valueByFile(rows, spellings), column.sql, true);
      const differs = allOf([not(isMissing(value)), binary(value, 'IS DISTINCT FROM', inPath)]);
      const [count] = await aggregatesOf(rows, [aggregate('count', [], differs)]);
      if (Number(count) === 0) repeated.push(column.name);
    }
    return repeated;
  }

  /** The rows of these files, with their partition values first, and without the `repeated` columns. */
  prependValues(files: readonly number[], rows: DataFrame, repeated: readonly string[]): DataFrame {
    const added = this.columns.map((column, at) => ({
      column,
      value: valueByFile(
        rows,
        files.map(file => literal(this.texts[file][at], column.sql))
      )
    }));
    const fields = [
      ...added,
      ...rows.fields.filter(({ column }) => !repeated.includes(column.name))
    ];
    const names = uniqueNames(fields.map(field => field.column.name));
    return rows.project(
      fields.map(({ column, value }, at) => ({ column: { ...column, name: names[at] }, value }))
    );
  }
}
