// Starts DuckDB, with its share of the machine and without the optimizer's faulty steps.
import fs from 'node:fs';
import path from 'node:path';
import type { DuckDBInstance } from '@duckdb/node-api';
import { LiquerError } from '../base/errors';
import { scratchPath } from '../runtime/files/scratch';
import { machineMemory } from '../runtime/memory';

/** Each thread has buffers of its own that cannot be spilt, so many threads exhaust a small limit. */
const MIN_BYTES_PER_THREAD = 100e6;
/** Linux's `TMPFS_MAGIC`: a file system that lies in memory. */
const TMPFS = 0x01021994;

const megabytes = (bytes: number): string => `${Math.floor(bytes / 1e6)}MB`;

/** By default half of the machine's memory. DuckDB's own 80% leaves a notebook too little. */
export const memoryLimit = (): string =>
  process.env.LIQUER_MEMORY_LIMIT || megabytes(machineMemory() / 2);

export interface Database {
  readonly instance: DuckDBInstance;
  /** The memory limit. */
  readonly bytes: number;
}

const FAULTY_OPTIMIZERS = [
  // In DuckDB 1.5, this step moves a join's filter below a LIMIT or OFFSET, which then counts
  // the wrong rows.
  'join_filter_pushdown',
  // Without the filter pushdown above, this step reads every row to fetch a few.
  'late_materialization',
  // This step fails on Parquet's row numbers. dialects/duckdb/top-rows.ts does its job.
  'top_n_window_elimination'
];

/** Whether a statement computes much, for over 700 columns. In our SQL they are c0, c1 and so on. */
const isLongAndWide = (sql: string): boolean => sql.length >= 100_000 && / AS c700\b/.test(sql);
let longStatements = 0;

/**
 * Run `work`, which starts this statement. DuckDB's search for repeated subexpressions takes time as
 * the square of the number of columns that have one formula, so a wide statement goes without it.
 * The setting is global, and costs other statements only some speed meanwhile.
 */
export async function withOptimizersFor<T>(
  sql: string,
  { instance }: Database,
  work: () => Promise<T>
): Promise<T> {
  if (!isLongAndWide(sql)) return work();
  // On a connection of its own, since the statement's may be streaming or interrupted.
  const disable = async (optimizers: readonly string[]): Promise<void> => {
    const connection = await instance.connect();
    await connection
      .run(`SET GLOBAL disabled_optimizers = '${optimizers.join()}'`)
      .finally(() => connection.closeSync());
  };
  longStatements++;
  try {
    await disable([...FAULTY_OPTIMIZERS, 'common_subexpressions']);
    return await work();
  } finally {
    if (--longStatements === 0) await disable(FAULTY_OPTIMIZERS);
  }
}

export async function openDatabase(): Promise<Database> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const folder = scratchPath();
  const instance = await DuckDBInstance.create(':memory:', {
    temp_directory: folder,
    autoinstall_known_extensions: 'false',
    disabled_optimizers: FAULTY_OPTIMIZERS.join(),
    // Else an assertion that fails in one statement would fail all later ones, until a restart.
    disable_database_invalidation: 'true',
    memory_limit: memoryLimit()
  }).catch((cause: unknown) => {
    // DuckDB's client does not say which setting it refused.
    if (/^[\d.]+ ?[kmgt]i?b$/i.test(memoryLimit())) throw cause;
    throw new LiquerError(
      `LIQUER_MEMORY_LIMIT must be a size such as 2GB, not "${memoryLimit()}"`,
      { cause }
    ).withFinding({ code: 'bad-setting' });
  });
  const connection = await instance.connect();
  const settings = await connection.runAndReadAll(
    "SELECT current_setting('threads'), try(parse_formatted_bytes(current_setting('memory_limit')))"
  );
  const [cores, bytes] = settings.getRows()[0].map(value => Number(value ?? Infinity));
  const threads = Math.max(1, Math.min(cores, Math.ceil(bytes / MIN_BYTES_PER_THREAD)));
  await connection.run(
    `SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'; SET threads = ${threads}`
  );
  // Rows that are spilt there still take memory, and DuckDB would fill 90% of the folder.
  const { type, bavail, bsize } = fs.statfsSync(path.dirname(folder));
  if (type === TMPFS && bavail * bsize > machineMemory() / 4)
    await connection.run(`SET max_temp_directory_size = '${megabytes(machineMemory() / 4)}'`);
  connection.closeSync();
  return { instance, bytes };
}
