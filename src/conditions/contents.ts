// A calibration's rows, and their conversion from the text format, to a dataframe, and back to
// text.
import { columnOf, isNumeric, uniqueNames, type Column } from '../plan/column';
import type { TextRow } from '../dataframe/database';
import type { DataFrame } from '../dataframe/dataframe';
import { NUMBER_SPELLINGS } from '../formats/inference/numbers';
import { typeRows } from '../formats/inference/typing';
import { SAMPLE_ROWS } from '../formats/inference/evidence';
import { DECIMAL_NUMBER, readBoolean } from '../engine/commands/arguments';
import type { Log } from '../runtime/log';
import { LiquerError } from '../base/errors';
import { fromPostgresText } from '../sources/postgres/types';
import { fieldText, linesOf, namesInComments, refuseComments, type TextTable } from './text';

/** The rows of a calibration, as text. */
export interface Contents {
  readonly columns: readonly Column[];
  readonly rows: readonly TextRow[];
  /** No table is registered for these rows, so their types are to be guessed. */
  readonly isUntyped?: boolean;
}

/** The text to store for a field, or undefined if it is no value of the column's type. */
function validField(text: string, column: Column): string | undefined {
  if (column.type === 'boolean')
    return { '0': 'false', '1': 'true' }[text] ?? readBoolean(text)?.toString();
  if (column.type === 'integer')
    return /^[-+]?\d{1,38}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text)
      ? text
      : undefined;
  if (isNumeric(column))
    return (DECIMAL_NUMBER.test(text) && Number.isFinite(Number(text))) ||
      /^(nan|-?inf(inity)?)$/i.test(text)
      ? text
      : undefined;
  return text.includes('\0') ? undefined : text;
}

/** A text table's rows, checked against the registered columns if there are any. */
export function contentsOf(table: TextTable, registered?: readonly Column[]): Contents {
  if (!registered) {
    refuseComments(table);
    const names = namesInComments(table) ??
      table.rows[0]?.fields.map((_, index) => String(index)) ?? ['0'];
    return {
      columns: uniqueNames(names).map(name => columnOf(name, 'VARCHAR')),
      rows: table.rows.map(row => row.fields),
      isUntyped: true
    };
  }
  const rows = table.rows.map(({ file, line, place, fields }) => {
    if (fields.length !== registered.length)
      throw new LiquerError(
        `${place}: ${fields.length} fields, but ${table.name} has the columns ${registered.map(({ name }) => name).join(', ')}`
      ).withFinding({ code: 'wrong-field-count', file, line });
    return registered.map((column, index) => {
      const value = validField(fields[index], column);
      if (value === undefined)
        throw new LiquerError(
          `${place}: "${fields[index]}" is no ${column.type}, as ${column.name} must be${fields[index].includes('#') ? '. A comment must have a line of its own.' : ''}`
        ).withFinding({ code: 'wrong-field-type', file, line, column: column.name });
      return value;
    });
  });
  return { columns: registered, rows };
}

export function frameOf({ columns, rows, isUntyped }: Contents, log: Log): Promise<DataFrame> {
  if (!isUntyped) return fromPostgresText([rows], columns);
  const candidates = NUMBER_SPELLINGS.filter(spelling => spelling.decimal !== ',');
  const hints = columns.map(({ name }) => ({ name, candidates }));
  return typeRows(
    [rows],
    { columns: hints, sample: rows.slice(0, SAMPLE_ROWS), options: {}, normalizesText: false },
    log
  );
}

/** A `TABLE` of a text file. Every back end gives the same text. */
export function tableText(
  header: string,
  comments: readonly string[],
  { columns, rows }: Contents,
  isPretty: boolean
): string {
  const cell = (text: string | null | undefined, { type }: Column): string =>
    text == null
      ? ''
      : type === 'float'
        ? String(Number(text.replace(/inf$/, 'Infinity')))
        : type === 'boolean'
          ? String(readBoolean(text))
          : fieldText(text);
  const names = columns.map(({ name }, index) => (index === 0 ? `# ${name}` : name));
  const lines = linesOf(
    [names, ...rows.map(row => columns.map((column, index) => cell(row[index], column)))],
    isPretty
  );
  return [`TABLE ${header}`, ...comments.map(comment => `# ${comment}`), ...lines].join('\n');
}
