// This folder holds conditions data: calibrations that change from run to run, kept in the schema
// of the Mu2e experiment (schema.ts explains its terms). This file opens a database through one of
// backends/, and records.ts holds its bookkeeping tables in memory. set.ts finds the rows that are
// valid at a run, for the commands in answers.ts and for handle.ts. committer.ts adds to the
// database, and tool/ is `liquer conditions`. ucondb.ts is a client of a separate service.
import { randomUUID } from 'node:crypto';
import path from 'node:path';
import type { Engine } from '../engine/engine';
import { LiquerError } from '../base/errors';
import { Runs } from '../runtime/runs';
import { catalogueOf } from '../dataset/catalogue';
import { Postgres } from '../sources/postgres/postgres';
import { QueryEngine } from '../sources/query-engine/query-engine';
import { REMOTE_DEFAULTS } from '../dataset/source';
import type { Backend } from './backends/backend';
import type { Contents } from './contents';
import { describeTable, readCalibrations, type DataTable } from './data-tables';
import { FileBackend } from './backends/file';
import { PostgresBackend } from './backends/postgres';
import { ValRecords } from './records';
import { DEFAULT_FILE, type ConditionsOptions } from './options';
import { WebBackend } from './backends/web';

function backendOf(
  {
    database = DEFAULT_FILE,
    password,
    dbname,
    token,
    uncachedUrl,
    lifetimeSeconds
  }: ConditionsOptions,
  cwd: string
): Backend {
  if (/^postgres(ql)?:/.test(database))
    return new PostgresBackend(new Postgres({ url: database, password }));
  // Taken for a file, a mistyped URL would be shown in errors, with its password.
  const [, scheme] = /^(?!https?:)([\w+:]{2,}):\/\//.exec(database) ?? [];
  if (scheme)
    throw new LiquerError(
      `A conditions database is a file, or a URL that starts with postgresql://, http:// or https://, not ${scheme}://`
    );
  if (!/^https?:/.test(database)) return new FileBackend(path.resolve(cwd, database));
  const at = (url: string): QueryEngine =>
    new QueryEngine({ url: url.replace(/\/query\??$/, ''), database: dbname, token });
  return new WebBackend(at(database), at(uncachedUrl ?? database), lifetimeSeconds);
}

/** A conditions database, with its records held for as long as they are current. */
export class ConditionsDatabase {
  readonly backend: Backend;
  private readonly runs = new Runs();
  private readonly id = randomUUID();
  private held?: { version: string; records: ValRecords };

  constructor(
    private readonly options: ConditionsOptions,
    private readonly engine: Engine
  ) {
    this.backend = backendOf(options, engine.cwd);
  }

  /**
   * A version for the cache. The kind `fixed` is for results that no commit can change, and changes
   * only with the database's identity. `latest` is for the rest, and changes with each commit, or
   * for a remote database, after its lifetime.
   */
  versionOf(kind: string): string {
    const identity = this.backend.identity() + (this.backend.version ? '' : this.id);
    if (kind === 'fixed') return identity;
    const { lifetimeSeconds = REMOTE_DEFAULTS.lifetimeSeconds } = this.options;
    return (
      identity +
      (this.backend.version?.() ??
        // The space keeps this name apart from any source's.
        catalogueOf(this.engine).periodOf(' conditions', lifetimeSeconds))
    );
  }

  /**
   * The current records. Commits only add, so older ones are used if `areEnough` finds what it
   * needs there.
   */
  async records(areEnough?: (records: ValRecords) => boolean): Promise<ValRecords> {
    const version = this.versionOf('latest');
    const { held } = this;
    if (
      held?.version === version ||
      (held?.version.startsWith(this.versionOf('fixed')) && areEnough?.(held.records))
    )
      return held.records;
    const records = await this.runs.share(version, () => this.backend.read(ValRecords.read));
    this.held = { version, records };
    return records;
  }

  describe(dbname: string): Promise<DataTable> {
    return this.backend.read(reader => describeTable(reader, dbname));
  }

  calibrations(table: DataTable, cids: readonly number[]): Promise<Map<number, Contents>> {
    return this.backend.read(reader => readCalibrations(reader, table, cids));
  }
}
