import { quoteName } from '../../dialects/duckdb/quoting';
import { LiquerError, NotFoundError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import type { Cluster } from './cluster';
import { quote } from '../../dialects/trino/types';

const LEVELS = ['catalogue', 'schema', 'table'];

/**
 * How a cluster's tables are named and listed. `defaults` holds the default catalogue and schema,
 * if set.
 */
export class TableNames {
  constructor(
    private readonly cluster: Pick<Cluster, 'rows'>,
    private readonly defaults: readonly string[]
  ) {}

  /** The catalogue, schema and table that a name means. A part that holds a dot is in double quotes. */
  pathOf(name: string): string[] {
    const parts = (name.toLowerCase().match(/"(?:[^"]|"")+"(?=\.|$)|[^.]+/g) ?? []).map(part =>
      /^".+"$/.test(part) ? part.slice(1, -1).replaceAll('""', '"') : part
    );
    const path = [...this.defaults.slice(0, Math.max(0, LEVELS.length - parts.length)), ...parts];
    if (parts.length > 0 && path.length === LEVELS.length) return path;
    const form = LEVELS.slice(this.defaults.length).join('.').toUpperCase();
    throw new LiquerError(`A table of this Trino is named ${form}, which "${name}" is not`);
  }

  /** The shortest name for a table. */
  nameOf(path: readonly string[]): string {
    const own = path.findIndex((part, index) => part !== this.defaults[index]);
    return path
      .slice(own)
      .map(part => (/[."]/.test(part) ? quoteName(part) : part))
      .join('.');
  }

  /** The catalogues, a catalogue's schemas, or a schema's tables. */
  async childrenOf(path: readonly string[]): Promise<string[]> {
    const what = ['CATALOGS', 'SCHEMAS FROM ', 'TABLES FROM '][path.length];
    const rows = await this.cluster.rows(`SHOW ${what}${path.map(quoteName).join('.')}`);
    return rows.map(([name]) => name).filter(name => name !== 'information_schema');
  }

  /** The tables in the default schema, else in the default catalogue, else in all. */
  async all(): Promise<string[]> {
    const tests = this.defaults.map(
      (name, index) => ` AND ${['table_cat', 'table_schem'][index]} = ${quote(name)}`
    );
    const rows = await this.cluster.rows(
      'SELECT table_cat, table_schem, table_name FROM system.jdbc.tables ' +
        `WHERE table_schem <> 'information_schema'${tests.join('') || " AND table_cat <> 'system'"} ORDER BY 1, 2, 3`
    );
    return rows.map(path => this.nameOf(path));
  }

  /** The error for a table that does not exist. It names the first part of the path that is wrong. */
  async notFound(path: readonly string[], source: string): Promise<NotFoundError> {
    for (let level = 0; ; level++) {
      const known = await this.childrenOf(path.slice(0, level));
      if (level < path.length - 1 && known.includes(path[level])) continue;
      const wrong = path.slice(0, level + 1).join('.');
      return new NotFoundError(
        `The server "${source}" has no ${LEVELS[level]} "${wrong}".${didYouMean(path[level], known)}`
      );
    }
  }
}
