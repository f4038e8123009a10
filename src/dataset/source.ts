// The interface between the catalogue and a place that has tables. The built-in ones are in
// sources/.
import type { DataFrame } from '../dataframe/dataframe';
import type { Context } from '../engine/evaluation/context';

/**
 * A place that has tables. Give one to `dataset().addServer`, or to `createEngine` under `sources`.
 * Its results are cached until `lifetimeSeconds` or `version` says otherwise, or it is refreshed.
 *
 * @example
 * const machine: lq.TableSource = {
 *   lifetimeSeconds: 1,
 *   tables: async () => ['memory'],
 *   open: () => lq.DataFrame.from([{ rss: process.memoryUsage().rss }])
 * };
 * await lq.dataset().addServer('machine', machine).query('FROM machine.memory').rows();
 */
export interface TableSource {
  /** The names of its tables. `cwd` is where the engine's relative paths start. */
  tables(cwd: string): Promise<string[]>;

  /**
   * A table's rows. `table` is one of `tables()`, spelt as there.
   * A source with `browse` gets the name as the user typed it, and must check it.
   */
  open(table: string, request: OpenRequest): Promise<DataFrame>;

  /**
   * The folders and tables under a path of folder labels, for the explorer's tree.
   * The top is `[]`. With this, `tables()` need not list every table.
   */
  browse?(path: string[]): Promise<SourceEntry[]>;

  /** Results expire at most this long after they were made. For data whose changes cannot be seen. */
  readonly lifetimeSeconds?: number;

  /** Text that changes whenever any table does. It is asked for before a cached result is used. */
  version?(cwd: string): string | Promise<string>;

  /** @internal Its tables are named by paths, so a bare name in SQL is never one of them. */
  readonly tablesArePaths?: boolean;
}

/**
 * What a source is given to open a table.
 *
 * @example
 * const reports: lq.TableSource = {
 *   tables: async () => ['sales'],
 *   open: (table: string, request: lq.OpenRequest) => request.openPath(`reports/${table}.csv`)
 * };
 */
export interface OpenRequest {
  /** The running command's log, progress and cancellation signal. */
  readonly context: Context;
  /** The source's name in its dataset, for messages. */
  readonly name: string;
  /** Read the table in a file, a folder or an address, as `df_from` does. The cache follows it. */
  openPath(location: string): Promise<DataFrame>;
  /** @internal */
  readonly needs?: TableNeeds;
}

/**
 * A folder or a table in a source's tree, as `TableSource.browse` lists them.
 *
 * @example
 * const entries: lq.SourceEntry[] = [{ label: 'Archive' }, { label: 'Sales', table: 'sales' }];
 */
export interface SourceEntry {
  /** What the tree shows. */
  readonly label: string;
  /** The name that `open` takes. A folder has none. */
  readonly table?: string;
}

/** @internal What an SQL statement needs of a table. A source may use it to read less. */
export interface TableNeeds {
  /** Drops rows that the statement's WHERE would drop, as far as the frame's columns can tell. */
  filter(frame: DataFrame): DataFrame;
  /** Set when only the distinct values of these columns matter. The names are in lower case. */
  readonly distinctOver?: readonly string[];
}

/** Options that all sources on a network take. */
export interface RemoteOptions {
  /** How long results are reused before the source is asked again. Default: 60. */
  lifetimeSeconds?: number;
  /** How long the source may take to accept a connection or, over HTTP, stay silent. Default: 30. */
  timeoutSeconds?: number;
}

export const REMOTE_DEFAULTS = { lifetimeSeconds: 60, timeoutSeconds: 30 };

/**
 * The earlier name of `TableSource`.
 *
 * @example
 * const server: lq.Server = new lq.Records({ users: [{ id: 1 }] });
 */
export type Server = TableSource;

/**
 * @internal The name among `names` that `wanted` means. Case is ignored, unless several differ only
 * in it.
 */
export function matchName(wanted: string, names: readonly string[]): string | undefined {
  const alike = names.filter(name => name.toLowerCase() === wanted.toLowerCase());
  return alike.length === 1 ? alike[0] : alike.find(name => name === wanted);
}
