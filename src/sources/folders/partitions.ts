import { unescape } from 'node:querystring';
import { columnOf, uniqueNames, type Column } from '../../plan/column';
import { DataFrame } from '../../dataframe/dataframe';
import { fromTextRows } from '../../dataframe/text-rows';
import { literal, type Expression } from '../../plan/expression';
import { typeRows } from '../../formats/inference/typing';
import { numbered } from '../../dataframe/verbs/order';
import type { Log } from '../../runtime/log';
import type { Snapshot } from './table-files';

/** How Hive and Spark write a missing value in a folder's name. */
const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

/** Hive-style partitions: the columns that `key=value` folders give to the files under them. */
export class Partitions {
  private constructor(
    /** A row for each file. */
    readonly frame: DataFrame,
    /** The same rows as text that casts back to each column's type. */
    private readonly texts: (string | null)[][]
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
    const frame = await typeRows(
      [rows],
      { columns: names.map(name => ({ name })), sample: rows, options: {}, normalizesText: false },
      log
    );
    const plain = frame.project(
      frame.fields.map(({ column, value }) => ({
        column: columnOf(column.name, 'VARCHAR'),
        value: { kind: 'cast', value, sql: 'VARCHAR', lenient: false }
      }))
    );
    return new Partitions(frame, (await plain.run()) as (string | null)[][]);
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

  /** A file's rows, with its partition values as the first columns. */
  prependValues(index: number, rows: DataFrame): DataFrame {
    const values: Expression[] = this.columns.map((column, at) =>
      literal(this.texts[index][at], column.sql)
    );
    const fields = [
      ...this.columns.map((column, at) => ({ column, value: values[at] })),
      ...rows.fields
    ];
    const names = uniqueNames(fields.map(field => field.column.name));
    return rows.project(
      fields.map(({ column, value }, at) => ({ column: { ...column, name: names[at] }, value }))
    );
  }
}
