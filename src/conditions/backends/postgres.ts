import type { Postgres } from '../../sources/postgres/postgres';
import {
  idAfterHighest,
  SqlReader,
  type Backend,
  type Reader,
  type Run,
  type Transaction,
  type WriteOptions
} from './backend';

/**
 * The key of the advisory lock that commits wait on. Any number will do, if all committers take the
 * same.
 */
const COMMIT_LOCK = 7_106_929;

/** A PostgreSQL database, whose roles decide who may commit what. */
export class PostgresBackend implements Backend {
  constructor(private readonly database: Postgres) {}

  identity(): string {
    return 'PostgreSQL';
  }

  close(): Promise<void> {
    return this.database.close();
  }

  async read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    const connections = await this.database.connections();
    return connections.session('READ ONLY', run => work(new SqlReader(run)));
  }

  async write<T>(
    work: (transaction: Transaction) => Promise<T>,
    { isDryRun, isAdmin, onStatement }: WriteOptions
  ): Promise<T> {
    return (await this.database.connections()).session(
      'ISOLATION LEVEL READ COMMITTED',
      async run => {
        const [[user]] = await run('SELECT session_user, pg_advisory_xact_lock($1)', [
          String(COMMIT_LOCK)
        ]);
        if (isAdmin) await run('SET LOCAL ROLE admin_role');
        const reportingRun: Run = (text, values) => (onStatement?.(text), run(text, values));
        // A sequence is not rolled back, so a dry run leaves it alone.
        const nextId = async (table: string, key: string): Promise<number> =>
          isDryRun
            ? idAfterHighest(run, table, key)
            : Number(
                (
                  await run('SELECT nextval(pg_get_serial_sequence($1, $2))', [`val.${table}`, key])
                )[0][0]
              );
        const result = await work(
          Object.assign(new SqlReader(reportingRun), { user: user!, hasRoles: true, nextId })
        );
        if (isDryRun) await run('ROLLBACK');
        return result;
      }
    );
  }
}
