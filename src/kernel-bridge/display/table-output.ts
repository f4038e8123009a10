import { isNumeric } from '../../plan/column';
import type { DataFrame } from '../../dataframe/dataframe';
import { escapeHtml } from '../../base/html';
import {
  OUTPUT_VERSION,
  TABLE_MIME,
  type ColumnInfo,
  type MimeBundle,
  type TableOutput
} from '../../protocol/outputs';
import { shownText } from '../../query/editing/spelling';
import { countRows } from './selections';
import { cellsOf, shownColumn } from './views';

const SAVED = { rows: 50, columns: 30, cellLength: 200 };
const FALLBACK_ROWS = 10;
/** A saved table stays under 50 KB, with room for what a notebook adds around it. */
const MAX_BYTES = 42_000;
/** The bytes that a notebook file adds to each line of an output, for indentation. */
const NOTEBOOK_INDENT = 8;

/** A table's first rows: for our grid, and as HTML and text for where that is missing. */
export async function tableBundle(
  frame: DataFrame,
  details: Pick<TableOutput, 'query' | 'view' | 'warnings' | 'fixes'>
): Promise<MimeBundle> {
  // Fetch one row too many. If it does not come, these are all the rows, and need no counting.
  const rows = await cellsOf(
    frame,
    { row: 0, rows: SAVED.rows + 1, column: 0, columns: SAVED.columns },
    SAVED.cellLength
  );
  const table: TableOutput = {
    version: OUTPUT_VERSION,
    ...details,
    rowCount: rows.length <= SAVED.rows ? rows.length : await countRows(frame),
    columnCount: frame.columns.length,
    columns: frame.columns.slice(0, SAVED.columns).map(shownColumn),
    rows: rows.slice(0, SAVED.rows)
  };
  // Drop rows, and then columns, until the output is small enough to save.
  for (;;) {
    const bundle = { [TABLE_MIME]: table, 'text/html': asHtml(table), 'text/plain': asText(table) };
    const saved = JSON.stringify(bundle, null, 1);
    const size = Buffer.byteLength(saved) + saved.split(/\n|\\n/).length * NOTEBOOK_INDENT;
    if (size <= MAX_BYTES || table.columns.length === 1) return bundle;
    if (table.rows.length > 5)
      table.rows = table.rows.slice(0, Math.floor(table.rows.length * 0.7));
    else table.columns = table.columns.slice(0, Math.floor(table.columns.length * 0.7));
    table.rows = table.rows.map(row => row.slice(0, table.columns.length));
  }
}

const heading = ({ name, zone }: ColumnInfo): string => (zone ? `${name} (${zone})` : name);

function footer(
  { rowCount, columnCount, rows, columns }: TableOutput,
  maxRows = FALLBACK_ROWS
): string {
  const shown = Math.min(rows.length, maxRows);
  const isPart = shown < rowCount || columns.length < columnCount;
  const size = `${rowCount.toLocaleString('en')} row${rowCount === 1 ? '' : 's'} × ${columnCount} column${columnCount === 1 ? '' : 's'}`;
  return isPart ? `${size}; showing ${shown} × ${columns.length}` : size;
}

/** The query, for under a result where the extension is missing. */
export function queryNote(query: string): string {
  return shownText(query).replace(/^([^]{499})[^]{2,}/u, '$1…');
}

function asHtml(table: TableOutput): string {
  const query = `<p><code style="white-space:pre-wrap">${escapeHtml(queryNote(table.query))}</code></p>`;
  return rowsAsHtml(table, FALLBACK_ROWS) + query;
}

/** For a report's reader: all the saved rows, and no query. */
export const wholeHtml = (table: TableOutput): string => rowsAsHtml(table, SAVED.rows);

function rowsAsHtml(table: TableOutput, maxRows: number): string {
  const align = table.columns.map(column => (isNumeric(column) ? '' : ' style="text-align:left"'));
  const row = (tag: string, cells: (string | null)[]): string =>
    `<tr>${cells.map((cell, index) => `<${tag}${align[index]}>${cell === null ? '<i>null</i>' : escapeHtml(cell)}</${tag}>`).join('')}</tr>`;
  const body = table.rows.slice(0, maxRows).map(cells => row('td', cells));
  const notes = [footer(table, maxRows), ...table.warnings].map(
    note => `<p>${escapeHtml(note)}</p>`
  );
  return `<table class="dataframe"><thead>${row(
    'th',
    table.columns.map(heading)
  )}</thead><tbody>${body.join('')}</tbody></table>${notes.join('')}`;
}

function asText(table: TableOutput): string {
  const short = (cell: string | null): string =>
    (cell ?? 'null').replace(/[\0-\x1f]/g, ' ').replace(/^(.{39}).{2,}/u, '$1…');
  const lines = [
    table.columns.map(column => heading({ ...column, name: short(column.name) })),
    ...table.rows.slice(0, FALLBACK_ROWS).map(cells => cells.map(short))
  ];
  const widths = table.columns.map((_, index) =>
    Math.max(...lines.map(cells => cells[index].length))
  );
  const pad = (cell: string, index: number): string =>
    isNumeric(table.columns[index]) ? cell.padStart(widths[index]) : cell.padEnd(widths[index]);
  return [
    ...lines.map(cells => cells.map(pad).join('  ').trimEnd()),
    footer(table),
    queryNote(table.query),
    ...table.warnings.map(warning => `Warning: ${warning}`)
  ].join('\n');
}
