// Tells the engine how to read, write, describe and cache a dataframe.
import { Content } from '../runtime/content';
import { isScratch } from '../runtime/files/scratch';
import { collect } from '../runtime/files/writing';
import { escapeHtml } from '../base/html';
import type { Retained, StateType } from '../engine/state/state-type';
import { fatesOf } from '../dataframe/column-fates';
import { isNumeric, type Column } from '../plan/column';
import { quote } from '../dialects/duckdb/quoting';
import { DataFrame } from '../dataframe/dataframe';
import { cast } from '../plan/expression';
import type { Plan } from '../plan/plan';
import { leavesOf } from '../plan/walk';
import { storedRowsOf } from '../plan/properties';
import { READ_EXTENSIONS, WRITE_EXTENSIONS } from './extensions';
import { readDataFrame } from './read';
import { readParquet } from './parquet/read';
import { writeDataFrame } from './write';
import { writeHtmlTable } from './markup/write';
import { asShown, toText } from '../dataframe/verbs/convert';
import { applyMarks } from './marks';

/** Release 0.1.0 had flags for these two types. */
type SavedColumn = Column & { instants?: boolean; holdsJson?: boolean };

const ROWS_IN_A_TEMPLATE = 1000;

/** A table as HTML for a web page, with a note if rows were left out. */
export async function tableHtml(
  frame: DataFrame,
  maxRows = ROWS_IN_A_TEMPLATE,
  classes?: string
): Promise<string> {
  const table = (
    await collect(writeHtmlTable(asShown(frame.slice(0, maxRows)), classes))
  ).toString();
  const rows = await frame.count();
  return rows > maxRows
    ? `${table}<p>The first ${maxRows.toLocaleString('en')} of ${rows.toLocaleString('en')} rows.</p>`
    : table;
}

/** The escaped value of a table of one cell, such as a count. Templates show it without a table. */
export async function singleValue(frame: DataFrame): Promise<string | undefined> {
  const rows = frame.columns.length === 1 ? await asShown(frame.slice(0, 2)).asText().run() : [];
  return rows.length === 1 ? escapeHtml(String(rows[0][0] ?? '')) : undefined;
}

const scratchFiles = new WeakMap<Content, Retained>();

/**
 * The scratch file that a plan reads, such as Parquet from Python, a download or an archive. It
 * lasts as long as a result reads it, so its size counts against the cache of results.
 */
function scratchFileOf(leaf: Plan): Retained | undefined {
  if (leaf.kind !== 'parquet' || !isScratch(leaf.content.path())) return undefined;
  const { content } = leaf;
  if (!scratchFiles.has(content))
    scratchFiles.set(content, { bytes: Number(content.stat()?.size ?? 0) });
  return scratchFiles.get(content);
}

export const DATAFRAME: StateType<DataFrame> = {
  identifier: 'dataframe',
  matches: value => value instanceof DataFrame,
  writes: WRITE_EXTENSIONS,
  write: writeDataFrame,
  reads: READ_EXTENSIONS,
  read: (content, extension, log) => readDataFrame(content, extension, {}, log),
  describe: ({ columns, knownCount }) => ({
    description: `Dataframe with ${columns.length} columns${knownCount === undefined ? '' : ` and ${knownCount} rows`}.`,
    columns: columns.map(column => column.name),
    number_of_columns: columns.length,
    number_of_rows: knownCount ?? null
  }),
  toHtml: async frame => (await singleValue(frame)) ?? tableHtml(frame),
  retained: frame =>
    leavesOf(frame.plan).flatMap(leaf => storedRowsOf(leaf) ?? scratchFileOf(leaf) ?? []),
  columns: {
    holdsNumbers: (frame, name) => (frame.has(name) ? isNumeric(frame.column(name)) : undefined),
    fates: (frame, result, context) =>
      fatesOf(frame, result instanceof DataFrame ? result : undefined, context)
  },
  storage: {
    async save(frame, file) {
      // Parquet would round an interval, or refuse it.
      const fields = frame.fields.map(field =>
        field.column.sql === 'INTERVAL' ? toText(field) : field
      );
      await frame
        .project(fields)
        .run(select => `COPY (${select}) TO ${quote(file)} (FORMAT parquet)`);
      return frame.columns;
    },
    async load(file, saved) {
      const stored = await readParquet(Content.fromFile(file));
      const fields = (saved as SavedColumn[]).map(({ instants, holdsJson, ...column }, index) => ({
        column: applyMarks(column, { type: instants ? 'instant' : holdsJson ? 'json' : undefined }),
        value: cast(stored.fields[index].value, column.sql)
      }));
      // The cache may delete its file while the dataframe is still in use.
      return stored.project(fields).materialize();
    }
  }
};
