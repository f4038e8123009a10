import fs from 'node:fs/promises';
import path from 'node:path';
import {
  DataFrame,
  LiquerError,
  type OpenRequest,
  type SourceEntry,
  type TableSource
} from 'jupyterlab-liquer';

/** One JSON file as a database: each list of records is a table, and each object a folder. */
export class JsonSource implements TableSource {
  private readonly file: string;

  constructor(file: string) {
    this.file = path.resolve(file);
  }

  async tables(): Promise<string[]> {
    return [...(await this.read()).keys()];
  }

  async open(table: string, { name, context }: OpenRequest): Promise<DataFrame> {
    const rows = (await this.read()).get(table);
    if (!rows) throw new LiquerError(`"${name}" has no table "${table}"`);
    context.info(`Read ${rows.length} rows from ${path.basename(this.file)}`);
    return DataFrame.from(rows);
  }

  async browse(folders: string[]): Promise<SourceEntry[]> {
    const prefix = folders.map(folder => `${folder}.`).join('');
    const entries = new Map<string, SourceEntry>();
    for (const table of await this.tables()) {
      if (!table.startsWith(prefix)) continue;
      const [label, ...deeper] = table.slice(prefix.length).split('.');
      entries.set(label, deeper.length > 0 ? { label } : { label, table });
    }
    return [...entries.values()];
  }

  /** Cached results are used until the file changes. */
  async version(): Promise<string> {
    const { mtimeMs, size } = await fs.stat(this.file);
    return `${mtimeMs} ${size}`;
  }

  /** Each list, by its keys joined with dots. */
  private async read(): Promise<Map<string, object[]>> {
    const tables = new Map<string, object[]>();
    const visit = (value: unknown, keys: string[]): void => {
      if (Array.isArray(value)) tables.set(keys.join('.'), value);
      else if (value && typeof value === 'object')
        for (const [key, child] of Object.entries(value)) visit(child, [...keys, key]);
    };
    visit(JSON.parse(await fs.readFile(this.file, 'utf8')), []);
    return tables;
  }
}
