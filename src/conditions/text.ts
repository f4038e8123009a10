import { LiquerError, messageOf } from '../base/errors';
import { ALL, parseInterval, type Interval } from './interval';

/** One `TABLE` of a text file. */
export interface TextTable {
  readonly name: string;
  /** The file and line of its `TABLE`. */
  readonly place: string;
  readonly intervals: readonly Interval[];
  /** The comments between its `TABLE` and its first row. */
  readonly comments: string[];
  readonly rows: { readonly place: string; readonly fields: string[] }[];
}

const HEADER = /^TABLE(\s|$)/;

/** A row's fields from `start` on, and where it ends. A quote protects commas and line ends wherever it opens. */
function splitRow(text: string, start: number): { fields: string[]; end: number } | undefined {
  const fields: string[] = [];
  let isQuoted = false;
  for (let from = start, at = start; ; at++) {
    if (isQuoted && at >= text.length) return undefined;
    if (isQuoted && text[at + 1] === '"' && (text[at] === '\\' || text[at] === '"')) at++;
    else if (text[at] === '"') isQuoted = !isQuoted;
    else if (!isQuoted && (at >= text.length || text[at] === ',' || text[at] === '\n')) {
      fields.push(unquote(text.slice(from, at).trim()));
      if (text[at] !== ',') return { fields, end: at };
      from = at + 1;
    }
  }
}

function unquote(field: string): string {
  if (field.length < 2 || field[0] !== '"' || !field.endsWith('"')) return field;
  const inner = field.slice(1, -1);
  // In `"a" or "b"`, the outer quotes are not a pair.
  const isTwoQuotations = inner.replace(/[\\"]"/g, '').includes('"') && !inner.endsWith('"');
  return isTwoQuotations ? field : inner.replace(/[\\"]"/g, '"');
}

export function parseTables(given: string, file: string): TextTable[] {
  // No line end is appended: V8's optimizer may then join the two strings again for every line.
  const text = given.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  const tables: TextTable[] = [];
  for (
    let at = 0, line = 1, end;
    at < text.length;
    line += text.slice(at, end).split('\n').length, at = end + 1
  ) {
    end = text.indexOf('\n', at);
    if (end < 0) end = text.length;
    const [content, place, table] = [
      text.slice(at, end).trim(),
      `${file}, line ${line}`,
      tables.at(-1)
    ];
    try {
      if (content.startsWith('#')) {
        if (table?.rows.length === 0) table.comments.push(content.slice(1).trim());
      } else if (HEADER.test(content)) {
        const [, name, ...intervals] = content.split(/\s+/);
        if (!name) throw new Error('TABLE needs a name');
        tables.push({
          name,
          place,
          intervals: intervals.length > 0 ? intervals.map(parseInterval) : [ALL],
          comments: [],
          rows: []
        });
      } else if (content !== '') {
        if (!table) throw new Error('a row comes before any TABLE line');
        const row = splitRow(text, at);
        if (!row) throw new Error('a quote is never closed');
        const width = table.rows[0]?.fields.length ?? row.fields.length;
        if (row.fields.length !== width)
          throw new Error(
            `${row.fields.length} fields, where the first row of ${table.name} has ${width}. A comma in text needs quotes.`
          );
        table.rows.push({ place, fields: row.fields });
        end = row.end;
      }
    } catch (error) {
      throw new LiquerError(`${place}: ${messageOf(error)}`);
    }
  }
  return tables;
}

/** The column names in the last comment that lists as many as there are fields. */
export function namesInComments({ comments, rows }: TextTable): string[] | undefined {
  return comments
    .map(comment => comment.split(comment.includes(',') ? ',' : /\s+/).map(name => name.trim()))
    .findLast(
      names =>
        names.length === (rows[0]?.fields.length ?? names.length) &&
        names.every(name => /^[\p{L}_][^:]*$/u.test(name))
    );
}

/** Text that reads back as `value`, in any position of a row. */
export function fieldText(value: string): string {
  const spellings = [
    ...(value === '' || value.startsWith('#') || HEADER.test(value) ? [] : [value]),
    `"${value.replaceAll('"', '\\"')}"`
  ];
  const text = spellings.find(
    spelling =>
      JSON.stringify(splitRow(`${spelling},x`, 0)?.fields) === JSON.stringify([value, 'x'])
  );
  if (text === undefined)
    throw new LiquerError(
      `The text format cannot hold ${JSON.stringify(value)}, which needs quotes and ends in a backslash`
    );
  return text;
}

/** Lines of cells. With `isPretty`, they are padded into columns. */
export function linesOf(rows: readonly (readonly string[])[], isPretty: boolean): string[] {
  if (!isPretty) return rows.map(row => row.join(','));
  const widths = rows.reduce<number[]>(
    (most, row) => row.map((cell, at) => Math.max(cell.length, most[at] ?? 0)),
    []
  );
  return rows.map(row =>
    row.map((cell, at) => (at < row.length - 1 ? `${cell},`.padEnd(widths[at] + 2) : cell)).join('')
  );
}
