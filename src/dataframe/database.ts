// The process's DuckDB database: running statements, streaming their rows, and tables that are
// dropped when no dataframe uses them.
import type {
  DuckDBAppender,
  DuckDBConnection,
  DuckDBDataChunk,
  DuckDBMaterializedResult
} from '@duckdb/node-api';
import { noteOutsideHeap } from '../runtime/garbage';
import { watchHeap, watchNativeMemory } from '../runtime/memory';
import { currentScope } from '../runtime/scope';
import { LiquerError } from '../base/errors';
import { DatabaseError } from './database-errors';
import { openDatabase, withOptimizersFor, type Database } from './database-settings';
import { RawVector } from './vectors';

const POLL_MS = 50;
/** How far past DuckDB's memory limit a statement may make the process grow. */
const MEMORY_MARGIN = 300e6;
/** DuckDB's `ResultReturnType.INVALID`. */
const INVALID_RESULT = 0;

// One database serves the process, so a dataframe can pass from one engine to another.
let database: Promise<Database> | undefined;

function opened(): Promise<Database> {
  // A start that failed, as on a full disk, is tried again.
  return (database ??= openDatabase().catch((error: unknown) => {
    database = undefined;
    throw error;
  }));
}

export const memoryLimitInBytes = async (): Promise<number> => (await opened()).bytes;

/**
 * A connection that reports progress to the current scope, and stops when that is cancelled.
 * It also stops a statement that outgrows the memory limit, which DuckDB does not apply to all that
 * it allocates, such as the counts of `mode` and the texts that a formula makes.
 */
class Session {
  private readonly scope = currentScope();

  private constructor(
    readonly connection: DuckDBConnection,
    private readonly memoryLimit: number
  ) {}

  static async open(): Promise<Session> {
    const { instance, bytes } = await opened();
    const session = new Session(await instance.connect(), bytes);
    if (session.scope.onProgress) {
      await session.connection.run(
        'SET enable_progress_bar_print = false; SET enable_progress_bar = true'
      );
    }
    return session;
  }

  async watch<T>(work: () => Promise<T>): Promise<T> {
    const { signal, onProgress } = this.scope;
    signal?.throwIfAborted();
    const hasOutgrown = watchNativeMemory(this.memoryLimit + MEMORY_MARGIN);
    let isTooLarge = false;
    // Polling, because an interrupt sent before the statement starts is lost.
    const timer = setInterval(() => {
      isTooLarge ||= hasOutgrown();
      if (signal?.aborted || isTooLarge) return this.connection.interrupt();
      const { percentage } = this.connection.progress;
      if (percentage > 0) onProgress?.({ done: percentage, total: 100 });
    }, POLL_MS);
    try {
      return await work();
    } catch (error) {
      signal?.throwIfAborted();
      if (isTooLarge) throw DatabaseError.outOfMemory();
      throw error instanceof LiquerError ? error : new DatabaseError(error);
    } finally {
      clearInterval(timer);
    }
  }
}

/** Run a statement and return its rows. */
export async function execute(sql: string): Promise<unknown[][]> {
  return withOptimizersFor(sql, await opened(), () =>
    withConnection(async connection => rowsOf(await connection.run(sql)))
  );
}

/** All rows of a result, unless they are too many for JavaScript to hold. */
function rowsOf(result: DuckDBMaterializedResult): unknown[][] {
  const rows: unknown[][] = [];
  const checkHeap = watchHeap();
  for (let index = 0; index < result.chunkCount; index++) {
    checkHeap();
    rows.push(...result.getChunk(index).getRows());
  }
  return rows;
}

/** Run `work` on a new connection, as is needed for bound parameters and temporary macros. */
export async function withConnection<T>(
  work: (connection: DuckDBConnection) => Promise<T>
): Promise<T> {
  const session = await Session.open();
  try {
    return await session.watch(() => work(session.connection));
  } finally {
    session.connection.closeSync();
  }
}

/** Run a statement and yield its rows in batches, without holding them all. */
export async function* batches(sql: string): AsyncGenerator<unknown[][]> {
  for await (const chunk of chunks(sql)) yield chunk.getRows();
}

/** `batches`, each as the bytes of its columns. */
export async function* vectorBatches(sql: string): AsyncGenerator<RawVector[]> {
  const duckdb = await import('@duckdb/node-bindings');
  for await (const { chunk, rowCount, columnCount } of chunks(sql)) {
    yield Array.from(
      { length: columnCount },
      (_, index) =>
        new RawVector(duckdb, duckdb.data_chunk_get_vector(chunk, index), rowCount, chunk)
    );
  }
}

async function* chunks(sql: string): AsyncGenerator<DuckDBDataChunk> {
  const session = await Session.open();
  let next: Promise<DuckDBDataChunk | null> | undefined;
  try {
    const result = await withOptimizersFor(sql, await opened(), () =>
      session.watch(() => session.connection.stream(sql))
    );
    const fetch = () => session.watch(() => result.fetchChunk());
    for (let chunk = await fetch(); chunk && chunk.rowCount > 0; chunk = await next) {
      // DuckDB computes the next chunk while the caller uses this one.
      next = fetch();
      next.catch(() => undefined);
      yield chunk;
    }
    // A stream that is interrupted or fails just ends, with no error. To get the error, the
    // statement is run again without streaming.
    currentScope().signal?.throwIfAborted();
    if (result.returnType === INVALID_RESULT) {
      await execute(`SELECT max(hash(COLUMNS(*))) FROM (${sql})`);
      throw new LiquerError('The database stopped before the last row. Run the query again.');
    }
  } finally {
    session.connection.interrupt();
    await next?.catch(() => undefined);
    session.connection.closeSync();
  }
}

let tablesMade = 0;
const dropWhenUnused = new FinalizationRegistry<string>(name => void drop(name));

async function drop(name: string): Promise<void> {
  const connection = await (await opened()).instance.connect();
  await connection.run(`DROP TABLE IF EXISTS ${name}`).catch(() => undefined);
  connection.closeSync();
}

export const BYTES_PER_CELL = 16;

/** A table in the database, with columns c0, c1…. It is dropped once nothing refers to it. */
export class Table {
  readonly name = `t${++tablesMade}`;
  rows = 0;
  /** An estimate, for the cache's budget. */
  bytes = 0;

  private constructor(readonly width: number) {
    dropWhenUnused.register(this, this.name);
  }

  static async fromQuery(select: string, width: number, run = execute): Promise<Table> {
    const table = new Table(width);
    const [[rows]] = await run(`CREATE TABLE ${table.name} AS ${select}`);
    table.rows = Number(rows);
    table.bytes = table.rows * width * BYTES_PER_CELL;
    noteOutsideHeap(table.bytes);
    return table;
  }

  /** A table of text. Short rows are filled with missing values. */
  static async fromText(
    source: Iterable<readonly TextRow[]> | AsyncIterable<readonly TextRow[]>,
    width: number
  ): Promise<Table> {
    const table = new Table(width);
    const columns = Array.from({ length: width }, (_, index) => `c${index} VARCHAR`);
    await execute(`CREATE TABLE ${table.name} (${columns.join(', ')})`);
    const { connection } = await Session.open();
    const appender = await connection.createAppender(table.name);
    try {
      for await (const rows of source) {
        currentScope().signal?.throwIfAborted();
        rows.forEach(row => appendRow(appender, row, width));
        table.rows += rows.length;
      }
    } finally {
      appender.closeSync();
      connection.closeSync();
    }
    return table;
  }

  /** Free the table now. Only for one that no dataframe refers to. */
  discard(): Promise<void> {
    return drop(this.name);
  }
}

export type TextRow = readonly (string | null | undefined)[];

function appendRow(appender: DuckDBAppender, row: TextRow, width: number): void {
  for (let index = 0; index < width; index++) {
    const cell = row[index];
    if (cell == null) appender.appendNull();
    else appender.appendVarchar(cell);
  }
  appender.endRow();
}
