import { columnOf, isTemporal, type Column } from '../../plan/column';
import { quoteName } from '../../dialects/duckdb/quoting';
import { DatabaseError } from '../../dataframe/database-errors';
import { DataFrame, type Field } from '../../dataframe/dataframe';
import { call, literal, type Expression } from '../../plan/expression';
import type { Plan, ExternalTable, Pushdown } from '../../plan/plan';
import { storedRowsOf } from '../../plan/properties';
import { currentContext } from '../../engine/evaluation/context';
import { HeldLog, TO_CONSOLE, type Log } from '../../runtime/log';
import { findingOf, LiquerError } from '../../base/errors';
import { selectFrom, type Select } from '../../dialects/dialect';
import { fromTextRows } from '../../dataframe/text-rows';
import { attempt, Unsupported } from '../../dialects/unsupported';
import { ExpiringCache } from '../../runtime/expiring-cache';
import type { Cluster, TrinoError } from './cluster';
import {
  FIRST_ROWS,
  firstRows,
  isPage,
  laterRows,
  needsPage,
  type Page
} from '../../dialects/trino/first-rows';
import { compile, selectOf, statementOf, type Statement } from '../../dialects/trino/compiler';
import { columnFor } from '../../dialects/trino/types';

const MAX_CACHED_BYTES = 256e6;
/** Added to each cached result's size, so that tiny ones cannot pile up. */
const ENTRY_OVERHEAD_BYTES = 1e6;

interface Fetched {
  readonly rows: Plan;
  readonly log: HeldLog;
}

/** One cluster's tables as lazy dataframes. A plan over any number of them can run there. */
export class Tables {
  /** The SELECT that reads each opened table, for the compiler. */
  private readonly selects = new WeakMap<ExternalTable, Select>();

  constructor(
    private readonly cluster: Pick<Cluster, 'rows' | 'batches'>,
    private readonly settings: { readonly maxRows: number; readonly lifetimeSeconds: number }
  ) {}

  /** `path` is the catalogue, schema and table. `sourceName` is the cluster's name in the dataset. */
  async open(path: readonly string[], sourceName: string, log: Log): Promise<DataFrame> {
    const from = path.map(quoteName).join('.');
    const described = await this.describe(from, log);
    const values = described.map(({ column, text }) => ({ text, type: column.sql }));
    const source = this.sourceOf(`Trino (${sourceName})`);
    // Trino's tables have no row order, so sort by all columns. Otherwise pages could overlap.
    const order = values.map(({ text }) => [text, ''] as const);
    this.selects.set(source, selectFrom(values, order, from));
    return new DataFrame(
      { kind: 'source', source, width: values.length },
      described.map(({ column }) => column)
    );
  }

  /** The columns that can be read, each with the SQL that reads it. */
  private async describe(from: string, log: Log): Promise<{ column: Column; text: string }[]> {
    const rows = await this.cluster.rows(`DESCRIBE ${from}`, log);
    const found = rows.map(([name, type]) => columnFor(name, type, quoteName(name)));
    // The only way to learn which nested types Trino can cast to JSON is to try, on one row of
    // nulls.
    const nulls = `(SELECT * FROM ${from} LIMIT 0) RIGHT JOIN (VALUES 1) ON true`;
    const areValid = (texts: string[]): Promise<boolean> =>
      this.cluster.rows(`SELECT ${texts.join(', ')} FROM ${nulls}`).then(
        () => true,
        (error: TrinoError) =>
          /^(TYPE_MISMATCH|INVALID_CAST_ARGUMENT)$/.test(error.code) ? false : Promise.reject(error)
      );
    const nested = found.flatMap(item => (item?.column.type === 'json' ? item.text : []));
    const areAllValid = nested.length === 0 || (await areValid(nested));
    const kept = [];
    for (const [index, [name, type]] of rows.entries()) {
      const item = found[index];
      if (item && (areAllValid || item.column.type !== 'json' || (await areValid([item.text]))))
        kept.push(item);
      else
        log.warn(`The column "${name}" is left out: Trino cannot send a ${type} as text.`, {
          code: 'column-left-out',
          column: name
        });
    }
    return kept;
  }

  private async fetch(
    statement: string,
    types: readonly string[],
    place: string,
    log: Log
  ): Promise<Plan> {
    const columns = types.map((type, index) => columnOf(String(index), type));
    // Trino writes a year past 9999 with a sign.
    const unsigned = ({ column, value }: Field): Expression =>
      isTemporal(column) ? call('ltrim', value, literal('+')) : value;
    try {
      return (await fromTextRows(this.cluster.batches(statement, log), columns, unsigned)).plan;
    } catch (error) {
      const time = error instanceof DatabaseError && error.nanosecondTime;
      if (!time) throw error;
      throw new LiquerError(
        `${place} sent the time ${time}, but one so fine must lie in the years 1678 to 2261. Filter it out, or drop its column.`
      ).withFinding({ code: 'time-out-of-range' });
    }
  }

  private sourceOf(place: string): ExternalTable {
    const { maxRows, lifetimeSeconds } = this.settings;
    const sizeOf = ({ rows }: Fetched): number => storedRowsOf(rows)!.bytes + ENTRY_OVERHEAD_BYTES;
    const fetched = new ExpiringCache<Fetched>(lifetimeSeconds, MAX_CACHED_BYTES, sizeOf);
    const shown = new Set<string>();
    const rowsOf = async ({ text, types }: Statement): Promise<Plan> => {
      const { rows, log } = await fetched.get(text, async () => {
        const log = new HeldLog();
        return { rows: await this.fetch(text, types, place, log), log };
      });
      // Rows are often read after their query has ended, page by page. There is no log then, so
      // each warning goes to the console, once.
      const context = currentContext();
      if (context) log.passTo(context);
      for (const { message } of log.entries) {
        if (!context && !shown.has(message)) TO_CONSOLE.warn(message);
        shown.add(message);
      }
      return rows;
    };
    return {
      isCluster: true,
      pushDown: plan => {
        if (needsPage(plan)) return undefined;
        const statement = attempt(() => compile(plan, this.selects, maxRows));
        if (statement instanceof Unsupported) return undefined;
        if (isPage(plan) && plan.count <= maxRows) return { place, ...this.paging(plan, rowsOf) };
        const run = (next?: Plan): Promise<Plan> =>
          rowsOf(statement).catch((error: unknown) => {
            throw findingOf(error).code === 'too-many-rows'
              ? this.tooManyRowsError(place, next)
              : error;
          });
        return { place, request: statement.text, run };
      }
    };
  }

  /**
   * Fetch one page of a result. Early pages share one cached statement for the first rows. Later
   * pages come from the remaining rows, sorted, which leave out the first rows by their hashes.
   */
  private paging(
    { input, offset, count, width }: Page,
    rowsOf: (statement: Statement) => Promise<Plan>
  ): Omit<Pushdown, 'place'> {
    const all = selectOf(input, this.selects);
    const firstRowCount = Math.min(FIRST_ROWS, this.settings.maxRows);
    const statement = statementOf(firstRows(all, firstRowCount));
    const frameOf = async (given: Statement): Promise<DataFrame> =>
      new DataFrame(
        await rowsOf(given),
        given.types.map((type, index) => columnOf(String(index), type))
      );
    const later = Math.min(count, offset + count - firstRowCount);
    const run = async (): Promise<Plan> => {
      const first = await frameOf(statement);
      const page = first.project(first.fields.slice(0, width)).slice(offset, count);
      if (later <= 0 || (await first.count()) < firstRowCount) return page.plan;
      const hashes = (await first.project(first.fields.slice(width)).run()).flat() as string[];
      const rest = laterRows(all, hashes, Math.max(0, offset - firstRowCount), later);
      return { kind: 'concat', inputs: [page.plan, await rowsOf(statementOf(rest))], width };
    };
    return { request: statement.text + (later > 0 ? '; then the other rows, sorted' : ''), run };
  }

  /** `next` is the plan with the first step that Trino was not given, which may explain the size. */
  private tooManyRowsError(place: string, next: Plan | undefined): LiquerError {
    const { maxRows } = this.settings;
    const obstacle = next && attempt(() => compile(next, this.selects, maxRows));
    const cause =
      obstacle instanceof Unsupported
        ? `A step cannot run on ${place}, because of ${obstacle.message}. Running it here`
        : `Bringing this result from ${place}`;
    return new LiquerError(
      `${cause} would pull more than ${maxRows.toLocaleString('en')} rows, so nothing was fetched. ` +
        "Filter or group first, or raise the server's maxRows."
    ).withFinding({ code: 'too-many-rows' });
  }
}
