import { DataFrame } from '../dataframe/dataframe';
import { LiquerError } from '../base/errors';
import type { TableSource } from '../dataset/source';

/**
 * A source of tables in memory: lists of objects, or dataframes. Lists are copied, so later changes
 * to them are not seen.
 *
 * @example
 * lq.dataset().addServer('crm', new lq.Records({ users: [{ id: 1, active: true }] }));
 * await lq.dataset().query('FROM crm.users WHERE active').rows();
 */
export class Records implements TableSource {
  private readonly data: Map<string, readonly object[] | DataFrame>;

  constructor(tables: Readonly<Record<string, readonly object[] | DataFrame>>) {
    this.data = new Map(
      Object.entries(tables).map(([name, rows]) => [
        name,
        rows instanceof DataFrame ? rows : structuredClone(rows)
      ])
    );
  }

  /** The names of the tables. */
  async tables(): Promise<string[]> {
    return [...this.data.keys()];
  }

  /** One table's rows. */
  async open(table: string): Promise<DataFrame> {
    const rows = this.data.get(table)!;
    if (Array.isArray(rows) && rows.length === 0)
      throw new LiquerError(`The table "${table}" is an empty list, so it has no columns`);
    const frame = rows instanceof DataFrame ? rows : await DataFrame.from(rows);
    this.data.set(table, frame);
    return frame;
  }
}
