// A dataframe is a plan (see plan/) and the names and types of its columns. Nothing is computed
// until its rows are read.
//
// - verbs/ make one dataframe from another, with formula/ for formulas and nested/ for JSON values.
// - localize.ts fetches the remote parts of a plan, and database.ts runs the rest in DuckDB.
//   long-plans.ts splits what is too long for one statement, and costly-steps.ts explains a lack of memory.
// - parsed/ keeps what a statement parsed from text, for the next one.
// - vectors.ts and values.ts turn DuckDB's results into JavaScript values.
import type { Content } from '../runtime/content';
import { chunksOf, collect, type Writable } from '../runtime/files/writing';
import { adaptUsersLog, SILENT, type Log } from '../runtime/log';
import { watchHeap } from '../runtime/memory';
import { currentScope } from '../runtime/scope';
import { LiquerError } from '../base/errors';
import { didYouMean, firstNames } from '../base/suggest';
import { columnOf, uniqueNames, type Column } from '../plan/column';
import { selectSql } from '../dialects/duckdb/compiler';
import { noteRowsRead, noteStandIn } from './column-fates';
import { noteStep, withCostlySteps } from './costly-steps';
import { batches, execute, Table, vectorBatches } from './database';
import { aggregate, asText, at, type Expression } from '../plan/expression';
import { checkFiles, localize, withSelect } from './localize';
import type { Plan } from '../plan/plan';
import { storedRowsOf } from '../plan/properties';
import { checkSize } from '../plan/size';
import { hintForWord } from './word-hints';
import type { ReadOptions } from './read-options';
import { jsConversionOf, objectMaker } from './values';
import type { RawVector } from './vectors';
import { inputOf } from '../plan/walk';

/**
 * One row, by column name. A missing value is `null`.
 *
 * @example
 * const df = await lq.DataFrame.from({ city: ['Oslo', 'Rome'], rain: [0.5, null] });
 * const rows = await df.rows(); // [{ city: 'Oslo', rain: 0.5 }, { city: 'Rome', rain: null }]
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- columns are known only at run time
export type Row = Record<string, any>;

/** @internal A column, and how its value is computed. */
export interface Field {
  readonly column: Column;
  readonly value: Expression;
}

/**
 * @internal Implements the public methods that need formats or the engine, which this folder may
 * not import.
 */
interface FrameMethods {
  fromValues(data: unknown): Promise<DataFrame>;
  read(
    content: Content,
    format: string | undefined,
    options: ReadOptions,
    log: Log
  ): Promise<DataFrame>;
  write(frame: DataFrame, format: string): Promise<Writable>;
  concat(frames: DataFrame[]): Promise<DataFrame>;
  query(
    frame: DataFrame,
    steps: string | TemplateStringsArray,
    values: unknown[]
  ): Promise<unknown>;
}

/**
 * A table that is computed when it is read. It never changes: each method returns a new one.
 *
 * @example
 * const df = await lq.DataFrame.from({ city: ['Oslo', 'Rome'], rain: [12, 3] });
 * const wet = await df.query('filter rain > 10');
 * await wet.rows(); // [{ city: 'Oslo', rain: 12 }]
 */
export class DataFrame {
  /** @internal Set by `setup/frame-methods.ts`. */
  static methods: FrameMethods;
  private cachedCount?: number;
  private positions?: Map<string, number>;

  /** @internal */
  constructor(
    /** @internal */
    readonly plan: Plan,
    /** The name and type of each column, in order. */
    readonly columns: readonly Column[]
  ) {
    if (columns.length === 0) throw new LiquerError('A dataframe needs at least one column');
    checkSize(plan);
    noteStep(plan);
    this.cachedCount = storedRowsOf(plan)?.rows;
  }

  /**
   * Make a dataframe from a list of objects, an object of lists, an Arrow table, or another
   * library's table that has `toArrow` or `objects`.
   *
   * @example
   * await lq.DataFrame.from([{ x: 1 }, { x: 2 }]);
   * await lq.DataFrame.from({ x: [1, 2] });
   */
  static async from(
    data:
      | readonly object[]
      | Readonly<Record<string, ArrayLike<unknown>>>
      | { readonly schema: object; readonly numRows: number }
      | { toArrow(): unknown }
      | { objects(): unknown }
  ): Promise<DataFrame> {
    return DataFrame.methods.fromValues(data);
  }

  /**
   * Read a table. Without a format, the content's name and first bytes decide.
   *
   * @example
   * await lq.DataFrame.read(lq.Content.fromFile('prices.txt'), { format: 'csv', separator: ';' });
   */
  static async read(
    content: Content,
    options: ReadOptions & { format?: string; log?: Log } = {}
  ): Promise<DataFrame> {
    const { log = SILENT } = options;
    const isOurs = log === currentScope().context;
    return DataFrame.methods.read(
      content,
      options.format,
      options,
      isOurs ? log : adaptUsersLog(log)
    );
  }

  /** @internal */
  static ofTable(table: Table, columns: readonly Column[]): DataFrame {
    return new DataFrame({ kind: 'table', table, width: table.width }, columns);
  }

  /** The column with this name. If there is none, the error suggests the nearest. */
  column(name: string): Column {
    return this.columns[this.indexOf(name)];
  }

  /** The number of rows. */
  async count(): Promise<number> {
    const counting = new DataFrame(
      { kind: 'group', input: this.plan, keys: [], aggregates: [aggregate('count')], width: 1 },
      [columnOf('count', 'BIGINT')]
    );
    return (this.cachedCount ??= Number((await counting.run())[0][0]));
  }

  /**
   * Rows as objects. Dates are `Date`s in UTC, integers past 2^53 are bigints, a JSON file's lists
   * and objects are JSON text, and a missing value is `null`.
   *
   * @example
   * const secondPage = await df.rows({ offset: 100, limit: 100 });
   */
  async rows<R = Row>(options: { offset?: number; limit?: number } = {}): Promise<R[]> {
    const rows: R[] = [];
    const checkHeap = watchHeap();
    for await (const batch of this.slice(options.offset ?? 0, options.limit).objects()) {
      checkHeap();
      rows.push(...(batch as R[]));
    }
    return rows;
  }

  /** The rows one by one, without holding them all in memory. */
  async *[Symbol.asyncIterator](): AsyncIterator<Row> {
    for await (const batch of this.objects()) yield* batch;
  }

  /** The rows in the Arrow IPC file format, as `tableFromIPC` of `apache-arrow` reads it. */
  async toArrow(): Promise<Uint8Array> {
    return collect(this.write('arrow'));
  }

  /** The table in a format such as `csv`, `parquet` or `xlsx`, piece by piece. `save` makes a file. */
  write(format: string): AsyncGenerator<Uint8Array> {
    // Checked outside the generator: a caller who expects a file never iterates, and would see no
    // error.
    if (/[./]/.test(format))
      throw new LiquerError(
        `write takes a format, and gives bytes. For a file, write await lq.save(table, '${format}').`
      );
    return this.pieces(format);
  }

  private async *pieces(format: string): AsyncGenerator<Uint8Array> {
    yield* chunksOf(await DataFrame.methods.write(this, format));
  }

  /** The same rows under new column names, given by position. Blank or repeated ones are numbered. */
  withNames(names: readonly string[]): DataFrame {
    const unique = uniqueNames(this.columns.map((column, index) => names[index] ?? column.name));
    return this.derive(
      this.plan,
      this.columns.map((column, index) => ({ ...column, name: unique[index] }))
    );
  }

  /** `count` rows, or all, from `offset` on. */
  slice(offset: number, count?: number): DataFrame {
    if (![offset, count ?? 0].every(number => Number.isSafeInteger(number) && number >= 0)) {
      throw new LiquerError('A row offset or count must be a whole number, and not negative');
    }
    if (offset === 0 && count === undefined) return this;
    return this.derive({ kind: 'slice', input: this.plan, offset, count, width: this.plan.width });
  }

  /** The rows of this and then of the others. Columns are matched by name. */
  async concat(...others: DataFrame[]): Promise<DataFrame> {
    return DataFrame.methods.concat([this, ...others]);
  }

  /**
   * Run steps on this table: `df.query('filter x > 1 | head 5')`. The result is lazy, and cached like
   * any query's. As a tagged template, each `${…}` is one value: df.query`filter city = ${town}`.
   */
  async query<T = DataFrame>(
    steps: string | TemplateStringsArray,
    ...values: unknown[]
  ): Promise<T> {
    return (await DataFrame.methods.query(this, steps, values)) as T;
  }

  /** The rows in batches, each value as the text that a CSV file would hold. */
  async *textRows(): AsyncGenerator<(string | null)[][]> {
    yield* this.asText().batches() as AsyncGenerator<(string | null)[][]>;
  }

  /** @internal What `console.log` shows. The rows would have to be awaited. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `DataFrame { ${this.columns.map(({ name, type }) => `${name}: ${type}`).join(', ')} }`;
  }

  /** @internal */
  toJSON(): object {
    return { columns: this.columns.map(({ name, type }) => ({ name, type })) };
  }

  /** @internal The row count, if it needs no query. */
  get knownCount(): number | undefined {
    return this.cachedCount;
  }

  /** @internal Each column, with the expression that reads it. The array is new, so it may be changed. */
  get fields(): Field[] {
    return this.columns.map((column, index) => ({ column, value: at(index) }));
  }

  /** @internal */
  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  /** @internal `table` names this dataframe in the error, for a step that has two. */
  indexOf(name: string, table?: string): number {
    const index = this.find(name);
    if (index !== undefined) return index;
    const names = this.columns.map(column => column.name);
    const listed = firstNames(names);
    const hint =
      hintForWord(name, this.columns) || didYouMean(name, names) || ` The columns are ${listed}.`;
    const error = new LiquerError(
      `No column "${name}"${table ? ` in ${table}` : ''}.${hint}`
    ).withFinding({ code: 'unknown-column', column: name });
    throw !table && /^\d+$/.test(name)
      ? error.withUrlHint('A "-" inside a value is written ~_.')
      : error;
  }

  /** @internal */
  field(name: string): Field {
    const index = this.indexOf(name);
    return { column: this.columns[index], value: at(index) };
  }

  /** @internal A dataframe for a plan that is built on this one's. It keeps the row count if that cannot differ. */
  derive(plan: Plan, columns: readonly Column[] = this.columns): DataFrame {
    if (columns !== this.columns) {
      const seen = new Set<string>();
      const repeated = columns.find(({ name }) => seen.has(name) || !seen.add(name));
      if (repeated)
        throw new LiquerError(
          `The result would have two columns named "${repeated.name}"`
        ).withFinding({ code: 'duplicate-column', column: repeated.name });
    }
    const derived = new DataFrame(plan, columns);
    const keepsRows =
      ['sort', 'project', 'window'].includes(plan.kind) && inputOf(plan) === this.plan;
    if (keepsRows) derived.cachedCount = this.cachedCount;
    if (plan.kind === 'unpivot' && plan.input === this.plan && this.cachedCount !== undefined)
      derived.cachedCount = this.cachedCount * plan.labels.length;
    return derived;
  }

  /** @internal */
  project(fields: readonly Field[]): DataFrame {
    const values = fields.map(field => field.value);
    const plan: Plan = { kind: 'project', input: this.plan, values, width: fields.length };
    return this.derive(
      plan,
      fields.map(field => field.column)
    );
  }

  /** @internal */
  filter(test: Expression): DataFrame {
    return this.derive({ kind: 'filter', input: this.plan, test, width: this.plan.width });
  }

  /** @internal */
  asText(): DataFrame {
    return this.project(
      this.fields.map(({ column, value }) => ({
        column: { name: column.name, type: 'text', sql: 'VARCHAR' },
        value: asText(value, column)
      }))
    );
  }

  /** @internal Compute the rows now, and keep them in a table. */
  async materialize(): Promise<DataFrame> {
    if (this.plan.kind === 'table') return this;
    const table = await withSelect(this.plan, select => Table.fromQuery(select, this.plan.width));
    this.cachedCount = table.rows;
    const stored = DataFrame.ofTable(table, this.columns);
    noteStandIn(stored.plan, this.plan);
    return stored;
  }

  /** @internal Run a statement built around this dataframe's SELECT; its columns are c0, c1…. */
  async run(statement: (select: string) => string = select => select): Promise<unknown[][]> {
    return withSelect(this.plan, select => execute(statement(select)));
  }

  /** @internal Rows as DuckDB sends them. */
  batches(): AsyncGenerator<unknown[][]> {
    return this.stream(batches);
  }

  /** @internal Batches of rows, as the bytes of their columns. */
  vectors(): AsyncGenerator<RawVector[]> {
    return this.stream(vectorBatches);
  }

  private async *stream<T>(read: (select: string) => AsyncGenerator<T>): AsyncGenerator<T> {
    noteRowsRead();
    const plan = await localize(this.plan);
    try {
      yield* read(selectSql(plan));
    } catch (error) {
      throw withCostlySteps(error, [this.plan]);
    }
    checkFiles(plan);
  }

  private find(name: string): number | undefined {
    this.positions ??= new Map(this.columns.map((column, index) => [column.name, index]));
    return this.positions.get(name) ?? this.positions.get(name.normalize());
  }

  private async *objects(): AsyncGenerator<Row[]> {
    const conversions = this.fields.map(({ column, value }) => ({
      column,
      ...jsConversionOf(value, column)
    }));
    const objectsOf = objectMaker(conversions);
    for await (const vectors of this.project(conversions).vectors()) yield objectsOf(vectors);
  }
}
