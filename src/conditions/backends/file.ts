import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { DuckDBInstance } from '@duckdb/node-api';
import type { TextRow } from '../../dataframe/database';
import { DatabaseError } from '../../dataframe/database-errors';
import { statOf } from '../../runtime/files/paths';
import { ABSENT, versionOfStat } from '../../runtime/files/versions';
import { currentScope } from '../../runtime/scope';
import { LiquerError, messageOf, NotFoundError } from '../../base/errors';
import {
  idAfterHighest,
  SqlReader,
  type Backend,
  type Reader,
  type Run,
  type Transaction,
  type WriteOptions
} from './backend';
import { FORMAT, valStatements } from '../schema';

const MAX_LOCK_WAIT_MS = 60_000;
/**
 * A file's lock does not keep out the process that holds it, so this process's operations wait in
 * line.
 */
let queue: Promise<unknown> = Promise.resolve();

/** A DuckDB file. It is open only during an operation, so that notebooks and the tool can share it. */
export class FileBackend implements Backend {
  constructor(private readonly file: string) {}

  identity(): string {
    currentScope().policy?.checkFile(this.file);
    const stat = statOf(this.file);
    return stat ? `${this.file} ${stat.ino} ${stat.birthtimeMs}` : ABSENT;
  }

  version(): string {
    return [this.file, `${this.file}.wal`].map(file => versionOfStat(statOf(file))).join();
  }

  async read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    if (this.identity() === ABSENT)
      throw new NotFoundError(
        `There is no conditions database at ${this.file}. Make one with "liquer conditions", or name another under "conditions" in liquer.config.json.`
      );
    return this.open(this.file, 'READ_ONLY', async run => work(await this.checkFormat(run)));
  }

  async write<T>(
    work: (transaction: Transaction) => Promise<T>,
    { isDryRun, onStatement }: WriteOptions
  ): Promise<T> {
    const isNew = !statOf(this.file);
    if (isNew && !isDryRun) await this.create();
    return this.open(isNew && isDryRun ? ':memory:' : this.file, 'READ_WRITE', async run => {
      if (isNew && isDryRun) await run(valStatements('integer').join(';'));
      await this.checkFormat(run);
      await run('BEGIN');
      const reportingRun: Run = (text, values) => (onStatement?.(text), run(text, values));
      const nextId = (table: string, key: string): Promise<number> =>
        idAfterHighest(run, table, key);
      const result = await work(
        Object.assign(new SqlReader(reportingRun), {
          user: os.userInfo().username,
          hasRoles: false,
          nextId
        })
      );
      await run(isDryRun ? 'ROLLBACK' : 'COMMIT');
      return result;
    });
  }

  /**
   * The database is made under a temporary name and then linked, so that no process sees half of
   * one.
   */
  private async create(): Promise<void> {
    const draft = `${this.file}.${randomUUID()}.tmp`;
    try {
      await this.open(draft, 'READ_WRITE', run =>
        run([...valStatements('integer'), 'CHECKPOINT'].join(';'))
      );
      fs.linkSync(draft, this.file);
    } catch (error) {
      // Another process may have made it first.
      if (!statOf(this.file)) throw error;
    } finally {
      fs.rmSync(draft, { force: true });
    }
  }

  private async checkFormat(run: Run): Promise<SqlReader> {
    const reader = new SqlReader(run);
    if ((await reader.columns('val.liquer_format')).length === 0)
      throw new LiquerError(`${this.file} is not a conditions database`);
    const [[version]] = await reader.rows('val.liquer_format', ['version']);
    if (Number(version) !== FORMAT)
      throw new LiquerError(
        `${this.file} has format ${version}, and this release reads format ${FORMAT}`
      );
    return reader;
  }

  private open<T>(file: string, mode: string, work: (run: Run) => Promise<T>): Promise<T> {
    const use = async (): Promise<T> => {
      const instance = await this.openWhenFree(file, mode);
      const connection = await instance.connect();
      try {
        await connection.run("SET TimeZone = 'UTC'");
        return await work(
          async (text, values) =>
            (await connection.runAndReadAll(text, values && [...values])).getRows() as TextRow[]
        );
      } catch (error) {
        throw error instanceof LiquerError
          ? error
          : new LiquerError(`${this.file}: ${messageOf(error)}`).withFinding(
              new DatabaseError(error).finding
            );
      } finally {
        connection.closeSync();
        instance.closeSync();
      }
    };
    const result = queue.then(use);
    queue = result.catch(() => undefined);
    return result;
  }

  /** Opens the file, and tries again at random intervals while another process has it locked. */
  private async openWhenFree(file: string, mode: string): Promise<DuckDBInstance> {
    for (const limit = Date.now() + MAX_LOCK_WAIT_MS; ; await sleep(10 + 40 * Math.random())) {
      currentScope().signal?.throwIfAborted();
      try {
        // The prefix stops DuckDB from opening a CSV or JSON file as if it were a database.
        return await DuckDBInstance.create(file === ':memory:' ? file : `duckdb:${file}`, {
          access_mode: mode,
          // For a new file. Each table and index takes whole blocks, of 256 kB by default.
          default_block_size: '16384',
          autoinstall_known_extensions: 'false'
        });
      } catch (error) {
        const { finding } = new DatabaseError(error);
        if (finding.code !== 'database-locked' || Date.now() > limit)
          throw new LiquerError(`Cannot open ${this.file}: ${messageOf(error)}`).withFinding(
            finding
          );
      }
    }
  }
}
