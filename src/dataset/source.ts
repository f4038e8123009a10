import type { DataFrame } from '../dataframe/dataframe';
import type { Context } from '../engine/evaluation/context';

/** @internal What an SQL statement needs of a table. A server may use it to read less. */
export interface Needs {
  /** Drops rows that the statement would, as far as the frame's columns tell. */
  filter(frame: DataFrame): DataFrame;
  /** Set when only the distinct values of these columns matter. The names are in lower case. */
  readonly distinctOver?: readonly string[];
}

/** @internal */
export interface Opening {
  readonly context: Context;
  /** The server's name in its dataset. */
  readonly name: string;
  readonly needs?: Needs;
  /** The table in a file, a folder or an address. */
  openPath(location: string): Promise<DataFrame>;
}

/** @internal A folder, or with `table`, the name that opens a table. */
export interface Listed {
  readonly label: string;
  readonly table?: string;
}

export interface RemoteOptions {
  /** How long results are reused before the server is asked again. Default: 60. */
  lifetimeSeconds?: number;
  /** How long the server may take to accept a connection or, over HTTP, stay silent. Default: 30. */
  timeoutSeconds?: number;
}

export const REMOTE_DEFAULTS = { lifetimeSeconds: 60, timeoutSeconds: 30 };

/** A place that has tables. */
export abstract class Server {
  /** @internal Set where changes cannot be seen from here, so results expire instead. */
  readonly lifetimeSeconds?: number;

  /** @internal Its tables are named by paths, so a bare name in SQL is never one of them. */
  readonly tablesArePaths?: boolean;

  /** @internal */
  abstract tables(cwd: string): Promise<string[]>;

  /** @internal For a server with folders of tables. `tables()` then need not list them all. */
  browse?(path: string[]): Promise<Listed[]>;

  /** @internal `table` is one of `tables()`, unless the server can be browsed. */
  abstract open(table: string, opening: Opening): Promise<DataFrame>;
}

/** @internal The name among `names` that `wanted` means. As in SQL, case counts only where it must. */
export function matchName(wanted: string, names: readonly string[]): string | undefined {
  const alike = names.filter(name => name.toLowerCase() === wanted.toLowerCase());
  return alike.length === 1 ? alike[0] : alike.find(name => name === wanted);
}
