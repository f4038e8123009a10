// Reads a table or view of an SQLite file. Each SQLite value has its own type, as in JSON, so a
// worker (thread.ts, by way of messages.ts) writes the rows as JSON lines, and the JSON reader
// types them. snapshot.ts and wal.ts give that worker a consistent view without touching the user's
// folder.
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { LiquerError, messageOf } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import { columnOf } from '../../plan/column';
import { cast } from '../../plan/expression';
import { Content } from '../../runtime/content';
import { systemReason } from '../../runtime/files/errors';
import { withScratchFile } from '../../runtime/files/scratch';
import type { Log } from '../../runtime/log';
import { currentScope, untilAborted } from '../../runtime/scope';
import { LIB_FOLDER } from '../columns/wasm';
import type { TableChoice } from '../format';
import { JsonFaultError } from '../json/faults';
import { loadRows } from '../json/rows';
import { listed, severalTables } from '../table-choice';
import { unpackingLimit } from '../unpacking';
import type { ExportRequest, ExportResult, WorkerData, Relation, Reply } from './messages';
import { withSnapshot } from './snapshot';
import { isWithoutItsLog } from './wal';

export function sqliteTables(content: Content): Promise<TableChoice[]> {
  return withDatabase(content, async relations =>
    relations.map(({ name }) => ({ name, option: 'table' }))
  );
}

export function readSqlite(content: Content, options: ReadOptions, log: Log): Promise<DataFrame> {
  return withScratchFile(async output => {
    const { columns, hasReplacementCharacters } = await withDatabase(
      content,
      (relations, exportRows) => {
        const relation = chooseRelation(content.name, relations, options.table, log);
        // A view can give any number of rows, so it is limited by the file's size. A table is not,
        // since all its rows may be in the write-ahead log.
        const maxBytes = unpackingLimit(relation.isView ? content.size : Infinity);
        return exportRows({ ...relation, output, maxBytes });
      }
    );
    if (isWithoutItsLog(content))
      log.warn(
        `${content.name} is a copy of a database in WAL mode, without its -wal file. If it was copied while in use, its latest rows are missing. A copy made by VACUUM INTO has them all.`,
        { code: 'copy-without-wal', file: content.name }
      );
    if (hasReplacementCharacters)
      log.warn(
        `${content.name} has texts with \ufffd, which stands for bytes that are not UTF-8.`,
        { code: 'replacement-characters', file: content.name }
      );
    const rows = Content.fromFile(output, content.name);
    const span = {
      start: 0,
      end: rows.size,
      isLines: true,
      heading: { names: columns.map(({ name }) => name) }
    };
    const frame = await loadRows(rows, span, { options, log }).catch((error: unknown) => {
      throw error instanceof JsonFaultError
        ? new LiquerError(`Cannot read ${content.name}: ${error.fault.message}`).withFinding({
            code: error.fault.code
          })
        : error;
    });
    // The JSON reader takes 1.0 for an integer, so columns that are declared REAL are cast back.
    return frame.project(
      frame.fields.map(({ column, value }, index) =>
        columns[index].isReal && column.type === 'integer'
          ? { column: columnOf(column.name, 'DOUBLE'), value: cast(value, 'DOUBLE') }
          : { column, value }
      )
    );
  });
}

function chooseRelation(
  file: string,
  relations: readonly Relation[],
  wanted: string | undefined,
  log: Log
): Relation {
  const names = relations.map(({ name }) => name);
  if (names.length === 0) throw new LiquerError(`${file} is an SQLite database with no tables`);
  if (wanted !== undefined) {
    const found =
      relations.find(({ name }) => name === wanted) ??
      relations.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
    if (found) return found;
    throw new LiquerError(
      `${file} has no table "${wanted}".${didYouMean(wanted, names)} The option table= takes one of: ${listed(names)}.`
    ).withFinding({ code: 'no-such-table', file });
  }
  const tables = relations.length > 1 ? relations.filter(({ isView }) => !isView) : relations;
  if (tables.length !== 1) throw severalTables(file, names);
  const views = names.filter(name => name !== tables[0].name);
  if (views.length === 0)
    log.info(`${file}: read its table "${tables[0].name}".`, { code: 'only-table', file });
  else
    log.warn(
      `${file}: read its table "${tables[0].name}". The option table=NAME picks a view: ${listed(views)}.`,
      { code: 'unread-views', file }
    );
  return tables[0];
}

/** Opens the database on a worker for as long as `use` runs. `exportRows` may be called once. */
function withDatabase<T>(
  content: Content,
  use: (
    relations: Relation[],
    exportRows: (job: ExportRequest) => Promise<ExportResult>
  ) => Promise<T>
): Promise<T> {
  const { signal, onProgress } = currentScope();
  return withSnapshot(content, async file => {
    const worker = new Worker(path.join(LIB_FOLDER, 'formats/sqlite/thread.js'), {
      execArgv: [],
      workerData: { file } satisfies WorkerData
    });
    const nextAnswer = <Answer>(): Promise<Answer> =>
      untilAborted(
        new Promise((resolve, reject) => {
          worker.on(
            'message',
            (reply: Reply) => 'answer' in reply && resolve(reply.answer as Answer)
          );
          worker.on('error', (error: NodeJS.ErrnoException) => {
            const what =
              error.syscall === 'write'
                ? `load ${content.name} into the temporary folder`
                : `read the SQLite database ${content.name}`;
            // A served query must not learn where the temporary folder is.
            const reason = error.syscall
              ? systemReason(error)
              : messageOf(error).replaceAll(file, content.name);
            reject(new LiquerError(`Cannot ${what}: ${reason}`));
          });
        }),
        signal
      );
    worker.on('message', (reply: Reply) => {
      if ('rows' in reply)
        onProgress?.({ message: `Read ${reply.rows.toLocaleString('en')} rows` });
    });
    try {
      return await use(
        await nextAnswer<Relation[]>(),
        job => (worker.postMessage(job), nextAnswer<ExportResult>())
      );
    } finally {
      await worker.terminate();
    }
  });
}
