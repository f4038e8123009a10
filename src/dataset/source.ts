import type { DataFrame } from '../dataframe/dataframe';
import type { Context } from '../engine/evaluation/context';

/** @internal What an SQL statement needs of a table. A source may use it to read less. */
export interface TableNeeds {
  /** Drops rows that the statement would, as far as the frame's columns tell. */
  filter(frame: DataFrame): DataFrame;
  /** Set when only the distinct values of these columns matter. The names are in lower case. */
  readonly distinctOver?: readonly string[];
}

/** @internal */
export interface OpenRequest {
  readonly context: Context;
  /** The source's name in its dataset. */
  readonly name: string;
  readonly needs?: TableNeeds;
  /** The table in a file, a folder or an address. */
  openPath(location: string): Promise<DataFrame>;
}

/** @internal A folder, or with `table`, the name that opens a table. */
export interface SourceEntry {
  readonly label: string;
  readonly table?: string;
}

export interface RemoteOptions {
  /** How long results are reused before the source is asked again. Default: 60. */
  lifetimeSeconds?: number;
  /** How long the source may take to accept a connection or, over HTTP, stay silent. Default: 30. */
  timeoutSeconds?: number;
}

export const REMOTE_DEFAULTS = { lifetimeSeconds: 60, timeoutSeconds: 30 };

/** A place that has tables. */
export abstract class TableSource {
  /** @internal Set where changes cannot be seen from here, so results expire instead. */
  readonly lifetimeSeconds?: number;

  /** @internal Its tables are named by paths, so a bare name in SQL is never one of them. */
  readonly tablesArePaths?: boolean;

  /** @internal */
  abstract tables(cwd: string): Promise<string[]>;

  /** @internal For a source with folders of tables. `tables()` then need not list them all. */
  browse?(path: string[]): Promise<SourceEntry[]>;

  /** @internal `table` is one of `tables()`, unless the source can be browsed. */
  abstract open(table: string, opening: OpenRequest): Promise<DataFrame>;
}

/** The earlier name of `TableSource`. */
export type Server = TableSource;

/** @internal The name among `names` that `wanted` means. As in SQL, case counts only where it must. */
export function matchName(wanted: string, names: readonly string[]): string | undefined {
  const alike = names.filter(name => name.toLowerCase() === wanted.toLowerCase());
  return alike.length === 1 ? alike[0] : alike.find(name => name === wanted);
}
