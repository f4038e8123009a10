import { DataFrame } from '../dataframe/dataframe';
import { LiquerError } from '../base/errors';
import type { TableSource } from '../dataset/source';

/** Tables in memory: lists of objects, or dataframes. Lists are copied as they are now. */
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

  async tables(): Promise<string[]> {
    return [...this.data.keys()];
  }

  async open(table: string): Promise<DataFrame> {
    const rows = this.data.get(table)!;
    if (Array.isArray(rows) && rows.length === 0)
      throw new LiquerError(`The table "${table}" is an empty list, so it has no columns`);
    const frame = rows instanceof DataFrame ? rows : await DataFrame.from(rows);
    this.data.set(table, frame);
    return frame;
  }
}
