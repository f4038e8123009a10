// The text format of calibrations: a line `TABLE name intervals…`, and then rows with commas
// between their fields. Only whole lines are comments.
import { LiquerError, messageOf } from '../base/errors';
import { DECIMAL_NUMBER } from '../engine/commands/arguments';
import { ALL, parseInterval, type Interval } from './interval';

/** Where a `TABLE` line or a row stands. */
interface Located {
  readonly file: string;
  readonly line: number;
  /** Both as text, for messages. */
  readonly place: string;
}

/** One `TABLE` of a text file. */
export interface TextTable extends Located {
  readonly name: string;
  readonly intervals: readonly Interval[];
  /** The comments between its `TABLE` and its first row. */
  readonly comments: string[];
  readonly rows: TableRow[];
}

interface TableRow extends Located {
  readonly fields: string[];
  /** The fields as they were written, with their quotes. */
  readonly written: string[];
}

const HEADER = /^TABLE(\s|$)/;

/** A row's fields as written, from `start` on, and where it ends. A quote protects commas and line ends wherever it opens. */
function splitRow(text: string, start: number): { fields: string[]; end: number } | undefined {
  const fields: string[] = [];
  let isQuoted = false;
  for (let from = start, at = start; ; at++) {
    if (isQuoted && at >= text.length) return undefined;
    if (isQuoted && text[at + 1] === '"' && (text[at] === '\\' || text[at] === '"')) at++;
    else if (text[at] === '"') isQuoted = !isQuoted;
    else if (!isQuoted && (at >= text.length || text[at] === ',' || text[at] === '\n')) {
      fields.push(text.slice(from, at).trim());
      if (text[at] !== ',') return { fields, end: at };
      from = at + 1;
    }
  }
}

/** A field's value, or undefined if it is quoted and has an unescaped quote inside. */
function unquote(field: string): string | undefined {
  if (field.length < 2 || field[0] !== '"' || !field.endsWith('"')) return field;
  const inner = field.slice(1, -1);
  const bare = inner.replace(/[\\"]"/g, '_');
  if (!bare.includes('"')) return inner.replace(/[\\"]"/g, '"');
  // In `"a" or "b"`, the outer quotes are not a pair: the second quote closes the first.
  return /^[^"]*[^"\s]"(?![\p{L}\p{N}])/u.test(bare) && !bare.endsWith('"') ? field : undefined;
}

function refuseQuotes(field: string): never {
  throw new Error(`a quote inside quotes must be written "" or \\", unlike in ${field}`);
}

/** Whether a field is a number followed by `#`, as in `1.1 # note`. */
const isCommented = (field: string): boolean =>
  field.includes('#') && DECIMAL_NUMBER.test(field.slice(0, field.indexOf('#')).trimEnd());

/** Throws for a number with a comment after it, which would turn its column into text. */
export function refuseComments({ rows }: TextTable): void {
  rows[0]?.written.forEach((_, at) => {
    const row = rows.find(({ written }) => isCommented(written[at]));
    if (!row) return;
    const others = rows.map(({ written }) => written[at]).filter(field => !isCommented(field));
    // A column of nothing but `12#3` and its like holds codes.
    const isNumeric =
      others.every(field => /^(|nan|-?inf(inity)?)$/i.test(field) || DECIMAL_NUMBER.test(field)) &&
      (others.length > 0 || /\s#|#\s/.test(row.written[at]));
    if (isNumeric)
      throw new LiquerError(
        `${row.place}: a comment must have a line of its own, and "${row.written[at]}" is no number. If it is text, put it in quotes.`
      ).withFinding({ code: 'comment-after-value', file: row.file, line: row.line });
  });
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
          file,
          line,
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
        const fields = row.fields.map(field => unquote(field) ?? refuseQuotes(field));
        table.rows.push({ file, line, place, fields, written: row.fields });
        end = row.end;
      }
    } catch (error) {
      throw new LiquerError(`${place}: ${messageOf(error)}`).withFinding({
        code: 'malformed-table-text',
        file,
        line
      });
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
    ...(value === '' || value.startsWith('#') || isCommented(value) || HEADER.test(value)
      ? []
      : [value]),
    `"${value.replaceAll('"', '\\"')}"`
  ];
  const text = spellings.find(spelling => {
    const fields = splitRow(`${spelling},x`, 0)?.fields;
    return fields?.length === 2 && fields[1] === 'x' && unquote(fields[0]) === value;
  });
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
