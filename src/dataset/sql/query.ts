// The objects that `Dataset.query` and `Dataset.select` return.
import type { Column } from '../../plan/column';
import type { DataFrame, Row } from '../../dataframe/dataframe';

/** @internal */
export interface SqlRunner {
  run(text: string, values: readonly unknown[]): Promise<DataFrame>;
  describe(text: string, values: readonly unknown[]): Promise<Column[]>;
}

/**
 * An SQL query that has not run yet. Each reading runs it, or takes its result from the cache.
 *
 * @example
 * const query = lq.dataset().query<{ n: number }>('SELECT range AS n FROM range(?)', 3);
 * await query.schema(); // [{ name: 'n', type: 'integer' }]
 * for await (const { n } of query) console.log(n);
 */
export class SqlQuery<R = Row> {
  /** @internal */
  constructor(
    /** @internal */
    protected readonly runner: SqlRunner,
    /** The SQL. */
    readonly text: string,
    /** The values for its `?`, or `$1`, `$2`…. */
    readonly parameters: readonly unknown[]
  ) {}

  /** The result's columns, without running the query. Files that it names are read for their types. */
  async schema(): Promise<Column[]> {
    return (await this.runner.describe(this.text, this.parameters)).map(
      ({ name, type }) => ({ name, type }) as Column
    );
  }

  /** The result, as a dataframe. */
  frame(): Promise<DataFrame> {
    return this.runner.run(this.text, this.parameters);
  }

  /** All the rows, as objects. */
  async rows(): Promise<R[]> {
    return (await this.frame()).rows<R>();
  }

  /** The rows one at a time, for `for await`. */
  async *[Symbol.asyncIterator](): AsyncIterator<R> {
    for await (const row of await this.frame()) yield row as R;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `SqlQuery { ${this.text} }`;
  }
}

const CLAUSES = [
  'SELECT',
  'FROM',
  'WHERE',
  'GROUP BY',
  'HAVING',
  'ORDER BY',
  'LIMIT',
  'OFFSET'
] as const;
type Clause = (typeof CLAUSES)[number];
type ClauseList = readonly { clause: Clause; text: string; values: readonly unknown[] }[];

const SEPARATORS: Partial<Record<Clause, string>> = { FROM: ' ', WHERE: ' AND ', HAVING: ' AND ' };

/**
 * Builds a query clause by clause. Each call gives a new builder. Clauses are SQL; values go in
 * `?`.
 *
 * @example
 * const totals = await lq
 *   .dataset()
 *   .select('shop', 'sum(price) AS total')
 *   .from("'sales.csv'")
 *   .where('price > ?', 10)
 *   .groupBy('shop')
 *   .rows();
 */
export class SqlBuilder<R = Row> extends SqlQuery<R> {
  /** @internal */
  constructor(
    runner: SqlRunner,
    private readonly parts: ClauseList
  ) {
    const clauses = CLAUSES.map(clause => parts.filter(part => part.clause === clause)).filter(
      group => group.length > 0
    );
    const text = clauses.map(
      group =>
        `${group[0].clause} ${group.map(part => part.text).join(SEPARATORS[group[0].clause] ?? ', ')}`
    );
    super(
      runner,
      text.join('\n'),
      clauses.flat().flatMap(part => part.values)
    );
  }

  /** Read a table, or a file in single quotes. A further call adds a cross join. */
  from(table: string): SqlBuilder<R> {
    return this.add('FROM', this.parts.some(part => part.clause === 'FROM') ? `, ${table}` : table);
  }

  /** An inner join with the table, where the condition `on` holds. */
  join(table: string, on: string, ...values: unknown[]): SqlBuilder<R> {
    return this.add('FROM', `JOIN ${table} ON ${on}`, values);
  }

  /** Like `join`, but keeps the rows that have no match. */
  leftJoin(table: string, on: string, ...values: unknown[]): SqlBuilder<R> {
    return this.add('FROM', `LEFT JOIN ${table} ON ${on}`, values);
  }

  /** Keep the rows where the condition holds. After several calls, all must hold. */
  where(condition: string, ...values: unknown[]): SqlBuilder<R> {
    return this.add('WHERE', `(${condition})`, values);
  }

  /** Give one row for each value of these keys. */
  groupBy(...keys: [string, ...string[]]): SqlBuilder<R> {
    return this.add('GROUP BY', keys.join(', '));
  }

  /** Keep the groups where the condition holds. */
  having(condition: string, ...values: unknown[]): SqlBuilder<R> {
    return this.add('HAVING', `(${condition})`, values);
  }

  /** Sort by these keys, such as `price DESC`. */
  orderBy(...keys: [string, ...string[]]): SqlBuilder<R> {
    return this.add('ORDER BY', keys.join(', '));
  }

  /** Give at most this many rows. It replaces an earlier limit. */
  limit(count: number): SqlBuilder<R> {
    return this.add('LIMIT', String(Number(count)));
  }

  /** Skip this many rows first. It replaces an earlier offset. */
  offset(count: number): SqlBuilder<R> {
    return this.add('OFFSET', String(Number(count)));
  }

  private add(clause: Clause, text: string, values: readonly unknown[] = []): SqlBuilder<R> {
    const isReplaced = clause === 'LIMIT' || clause === 'OFFSET';
    const kept = this.parts.filter(part => !isReplaced || part.clause !== clause);
    return new SqlBuilder(this.runner, [...kept, { clause, text, values }]);
  }
}
