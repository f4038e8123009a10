// Everything that can be added to a conditions database.
import { createHash } from 'node:crypto';
import { quoteName } from '../dialects/duckdb/quoting';
import type { TextRow } from '../dataframe/database';
import { LiquerError } from '../base/errors';
import { quoteTable, type Transaction } from './backends/backend';
import { contentsOf } from './contents';
import { columnsGiven, describeTable, type DataTable } from './data-tables';
import { intervalText, runOf, type Interval } from './interval';
import { parseVersion, type ValRecords, type Validity, type Version } from './records';
import { plainName, ROW_NUMBER, VAL, type ValTable } from './schema';
import type { TextTable } from './text';
import { firstOverlap, flatten, gapsIn } from './timeline';

const TYPES: Readonly<Record<string, string>> = {
  integer: 'bigint',
  float: 'double precision',
  text: 'text',
  boolean: 'boolean'
};
const VALUES_PER_INSERT = 5000;

/** Checks and writes the commits of one transaction. `records` is the state before it began. */
export class Committer {
  constructor(
    private readonly transaction: Transaction,
    readonly records: ValRecords
  ) {}

  /** Register a table. With `columns`, such as `channel:integer,gain:float`, create it too. */
  async table(
    name: string,
    dbname: string,
    columns: string | undefined,
    isAdhoc: boolean
  ): Promise<number> {
    if (!/^\w+$/.test(name))
      throw new LiquerError(`"${name}" cannot name a table. Use letters, digits and _.`);
    const [schema, ...rest] = dbname.split('.').map(part => plainName(part, 'schema or table'));
    if (rest.length !== 1 || schema === 'val')
      throw new LiquerError(`--dbname is DETECTOR.TABLE, such as trk.gain, not "${dbname}"`);
    const taken = this.records.all.tables.find(row => row.name === name || row.dbname === dbname);
    if (taken) throw new LiquerError(`${taken.name} is registered already, as ${taken.dbname}`);
    if (columns !== undefined) await this.create(schema, dbname, columns, isAdhoc);
    else if ((await this.transaction.columns(dbname)).length === 0)
      throw new LiquerError(
        `The database has no table ${dbname}. Give --columns to create it.`
      ).withFinding({ code: 'no-data-table' });
    return this.add('tables', { name, dbname });
  }

  /** Store a text table's rows as a new calibration. */
  async calibration(text: TextTable): Promise<{ cid: number; tid: number }> {
    const { tid, table, rows } = await this.rowsOf(text, false);
    const cid = await this.add('calibrations', {
      tid,
      chash: createHash('sha256').update(JSON.stringify(rows)).digest('hex')
    });
    await this.insertData(
      table,
      rows.map(row => [String(cid), ...row]),
      1
    );
    return { cid, tid };
  }

  /** Append rows to an ad hoc table, which has no calibrations or intervals. */
  async adhoc(text: TextTable): Promise<void> {
    const { table, rows } = await this.rowsOf(text, true);
    const [[count]] = await this.transaction.run(
      `SELECT count(*) FROM ${quoteTable(table.dbname)}`
    );
    await this.insertData(table, rows, Number(count) + 1);
  }

  /** Give a calibration an interval of validity. */
  async iov(
    { cid, tid }: { cid: number; tid: number },
    { start, end }: Interval
  ): Promise<Validity> {
    const [[start_run, start_subrun], [end_run, end_subrun]] = [runOf(start), runOf(end)];
    return {
      cid,
      tid,
      start,
      end,
      iid: await this.add('iovs', { cid, start_run, start_subrun, end_run, end_subrun })
    };
  }

  async group(members: readonly Validity[]): Promise<number> {
    if (members.length === 0) throw new LiquerError('A group needs at least one interval');
    this.refuseOverlaps(members);
    const gid = await this.add('groups', {});
    await this.link(
      'grouplists',
      ['gid', 'iid'],
      gid,
      members.map(({ iid }) => iid)
    );
    return gid;
  }

  purpose(name: string, comment: string): Promise<number> {
    return this.addNamed('purposes', name, comment);
  }

  async list(name: string, comment: string, tids: readonly number[]): Promise<number> {
    tids.forEach(tid => this.records.byId('tables', tid));
    const lid = await this.addNamed('lists', name, comment);
    await this.link('tablelists', ['lid', 'tid'], lid, [...new Set(tids)]);
    return lid;
  }

  async version(
    pid: number,
    lid: number,
    major: number,
    minor: number,
    comment: string
  ): Promise<number> {
    if (
      this.records.all.versions.some(
        row => row.pid === pid && row.major === major && row.minor === minor
      )
    )
      throw new LiquerError(
        `${this.records.byId('purposes', pid).name} has a version v${major}_${minor} already`
      );
    return this.add('versions', { pid, lid, major, minor, comment });
  }

  /** The version that a commit adds to. */
  target(purpose: string, text: string): Version {
    const [major, minor, extension] = parseVersion(text);
    if (major === undefined || minor === undefined || extension !== undefined)
      throw new LiquerError(
        `Name the version by its major and minor numbers, such as v1_2, not "${text}"`
      );
    return this.records.version(purpose, text);
  }

  /**
   * Add groups to a version, and return its new full name. `made` holds the groups of this
   * transaction, which `records` lacks.
   */
  async extension(
    version: Version,
    gids: readonly number[],
    made = new Map<number, Validity[]>()
  ): Promise<string> {
    const added = gids.flatMap(gid => made.get(gid) ?? this.records.ofGroup(gid));
    const listed = this.records.members('tablelists', version.row.lid);
    const unlisted = added.find(({ tid }) => !listed.includes(tid));
    if (unlisted)
      throw new LiquerError(
        `iid ${unlisted.iid} is for ${this.nameOf(unlisted)}, which is not in this version's list`
      );
    this.refuseOverlaps(added, this.records.ofVersion(version));
    const eid = await this.add('extensions', {
      vid: version.row.vid,
      extension: version.extension + 1
    });
    await this.link('extensionlists', ['eid', 'gid'], eid, gids);
    return version.label.replace(/\d+$/, String(version.extension + 1));
  }

  /**
   * Fill an empty version with the groups `gids`, and with the parts of the old version that they
   * do not cover.
   */
  async patch(old: Version, version: Version, gids: readonly number[]): Promise<string> {
    if (version.extension > 0)
      throw new LiquerError(`A patch fills an empty version, and ${version.label} exists`);
    const patch = gids.flatMap(gid => this.records.ofGroup(gid));
    const kept: Validity[] = [];
    for (const tid of this.records.members('tablelists', version.row.lid)) {
      const [upper, lower] = [patch, this.records.ofVersion(old)].map(list =>
        flatten(list.filter(item => item.tid === tid))
      );
      for (const item of lower) {
        const whole = intervalText(this.records.validity(item.iid));
        for (const piece of gapsIn(upper, item))
          kept.push(intervalText(piece) === whole ? item : await this.iov(item, piece));
      }
    }
    const made = new Map(kept.length > 0 ? [[await this.group(kept), kept]] : []);
    return this.extension(version, [...gids, ...made.keys()], made);
  }

  private nameOf({ tid }: Validity): string {
    return this.records.byId('tables', tid).name;
  }

  /**
   * Throws if added intervals overlap each other or an older one. Overlaps among the older ones are
   * let be.
   */
  private refuseOverlaps(added: readonly Validity[], older: readonly Validity[] = []): void {
    for (const tid of new Set(added.map(item => item.tid))) {
      const own = (list: readonly Validity[]): Validity[] => list.filter(item => item.tid === tid);
      const pair = firstOverlap([...flatten(own(older)), ...own(added)]);
      if (pair)
        throw new LiquerError(
          `Two intervals of ${this.nameOf(pair[0])} overlap: ${pair.map(item => `${intervalText(item)} (iid ${item.iid})`).join(' and ')}`
        );
    }
  }

  private async create(
    schema: string,
    dbname: string,
    given: string,
    isAdhoc: boolean
  ): Promise<void> {
    const columns = given.split(',').map(column => {
      const [name, type, ...extra] = column.trim().split(':');
      if (extra.length > 0 || !Object.hasOwn(TYPES, type))
        throw new LiquerError(
          `A column is NAME:TYPE, with one of the types ${Object.keys(TYPES).join(', ')}; not "${column}"`
        );
      if (name === 'cid' || name === ROW_NUMBER)
        throw new LiquerError(`The column ${name} is added for you`).withFinding({
          code: 'reserved-column',
          column: name
        });
      return `${quoteName(plainName(name, 'column'))} ${TYPES[type]} NOT NULL`;
    });
    const { run, hasRoles } = this.transaction;
    await run(
      hasRoles ? 'SET LOCAL ROLE admin_role' : `CREATE SCHEMA IF NOT EXISTS ${quoteName(schema)}`
    );
    if (
      hasRoles &&
      (await run('SELECT 1 FROM pg_namespace WHERE nspname = $1', [schema])).length === 0
    )
      throw new LiquerError(
        `There is no detector ${schema}. Add it with: liquer conditions init --detectors ${schema}`
      ).withFinding({ code: 'no-such-detector' });
    const key = isAdhoc ? ROW_NUMBER : `cid, ${ROW_NUMBER}`;
    const parts = [
      ...(isAdhoc ? [] : ['cid integer NOT NULL']),
      ...columns,
      `${ROW_NUMBER} integer NOT NULL`,
      ...(hasRoles ? [`PRIMARY KEY (${key})`] : [])
    ];
    await run(`CREATE TABLE ${quoteTable(dbname)} (${parts.join(', ')})`);
  }

  /** A text table's rows, checked, with their values in the order of the registered table's columns. */
  private async rowsOf(
    text: TextTable,
    isAdhoc: boolean
  ): Promise<{ tid: number; table: DataTable; rows: readonly TextRow[] }> {
    const { tid, dbname } = this.records.byName('tables', text.name);
    const table = await describeTable(this.transaction, dbname);
    if (table.isAdhoc !== isAdhoc)
      throw new LiquerError(
        `${text.place}: ${text.name} takes commit-${table.isAdhoc ? 'adhoc' : 'calibration'}`
      ).withFinding({ code: 'wrong-commit-kind', file: text.file, line: text.line });
    // Checks the right to write there, even for a calibration with no rows.
    await this.transaction.run(
      `INSERT INTO ${quoteTable(dbname)} SELECT * FROM ${quoteTable(dbname)} WHERE false`
    );
    const given = columnsGiven(table, text);
    const stamp = this.stamp();
    const places = table.columns.map(column => given.indexOf(column));
    const rows = contentsOf(text, given).rows.map(row =>
      places.map((place, at) => (place < 0 ? stamp[table.columns[at].name] : row[place]))
    );
    return { tid, table, rows };
  }

  private stamp(): Record<string, string> {
    return { create_time: new Date().toISOString(), create_user: this.transaction.user };
  }

  private insertData(
    { dbname, columns, isAdhoc, isNumbered }: DataTable,
    rows: readonly TextRow[],
    first: number
  ): Promise<void> {
    const names = [
      ...(isAdhoc ? [] : ['cid']),
      ...columns.map(({ name }) => name),
      ...(isNumbered ? [ROW_NUMBER] : [])
    ];
    return this.insert(
      dbname,
      names,
      isNumbered ? rows.map((row, at) => [...row, String(first + at)]) : rows
    );
  }

  private addNamed(table: 'purposes' | 'lists', name: string, comment: string): Promise<number> {
    if (!/^\S+$/.test(name) || /^\d+$/.test(name))
      throw new LiquerError(`"${name}" cannot be a name: it must be one word, and no number`);
    if (this.records.all[table].some(row => row.name === name))
      throw new LiquerError(`The ${table.slice(0, -1)} ${name} exists already`);
    return this.add(table, { name, comment });
  }

  /** Insert one row into a `val` table, and return its new id. */
  private async add(table: ValTable, values: Record<string, string | number>): Promise<number> {
    const [key] = VAL[table];
    const id = await this.transaction.nextId(table, key);
    const row = { [key]: id, ...values, ...this.stamp() };
    await this.insert(`val.${table}`, Object.keys(row), [Object.values(row).map(String)]);
    return id;
  }

  private link(
    table: ValTable,
    names: string[],
    id: number,
    members: readonly number[]
  ): Promise<void> {
    return this.insert(
      `val.${table}`,
      names,
      members.map(member => [String(id), String(member)])
    );
  }

  private async insert(
    table: string,
    names: readonly string[],
    rows: readonly TextRow[]
  ): Promise<void> {
    const step = Math.ceil(VALUES_PER_INSERT / names.length);
    for (let done = 0; done < rows.length; done += step) {
      const values: (string | null)[] = [];
      const tuples = rows
        .slice(done, done + step)
        .map(row => `(${row.map(value => `$${values.push(value ?? null)}`).join(', ')})`);
      await this.transaction.run(
        `INSERT INTO ${quoteTable(table)} (${names.map(quoteName).join(', ')}) VALUES ${tuples.join(', ')}`,
        values
      );
    }
  }
}
