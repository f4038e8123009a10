import type { Column } from '../../plan/column';
import type { TextRow } from '../../dataframe/database';
import { LiquerError } from '../../base/errors';
import { columnFor } from '../../sources/postgres/types';
import type { QueryEngine } from '../../sources/query-engine/query-engine';
import type { Backend, Reader } from './backend';

const MAX_PARALLEL_REQUESTS = 8;

/** Reads through a Query Engine. Calibrations never change, so they come from its cache; `val` does not. */
export class WebBackend implements Backend, Reader {
  /** @param valSeconds Lets `val` come from the cache too, at most this old. */
  constructor(
    private readonly cached: QueryEngine,
    private readonly uncached: QueryEngine,
    private readonly valSeconds?: number
  ) {}

  identity(): string {
    return 'Query Engine';
  }

  read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    return work(this);
  }

  write(): Promise<never> {
    return Promise.reject(
      new LiquerError('A Query Engine only reads. Commit to its database instead.')
    );
  }

  async columns(table: string): Promise<Column[]> {
    return (await this.cached.describe(table)).map(({ name, type }) => columnFor(name, type));
  }

  async rows(
    table: string,
    columns: readonly string[],
    cids?: readonly number[]
  ): Promise<TextRow[]> {
    // The Query Engine's parameters: t is the table, c its columns, w a condition, and x whether
    // the cache may answer. z only changes the URL, and so the cache's key, every `valSeconds`.
    const ask = async (client: QueryEngine, ...more: [string, string][]): Promise<TextRow[]> =>
      (await client.transport.rows([['t', table], ['c', columns.join()], ...more])).slice(1);
    if (!cids && !this.valSeconds) return ask(this.uncached, ['x', 'no']);
    if (!cids)
      return ask(
        this.cached,
        ['x', 'yes'],
        ['z', String(Math.floor(Date.now() / 1000 / this.valSeconds!))]
      );
    const parts: TextRow[][] = [];
    for (let at = 0; at < cids.length; at += MAX_PARALLEL_REQUESTS)
      parts.push(
        ...(await Promise.all(
          cids
            .slice(at, at + MAX_PARALLEL_REQUESTS)
            .map(cid => ask(this.cached, ['w', `cid:eq:${cid}`], ['x', 'yes']))
        ))
      );
    return parts.flat();
  }
}
