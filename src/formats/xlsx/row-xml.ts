// Builds the SQL with which DuckDB writes a sheet's rows as XML. The functions take and return SQL.
import { execute } from '../../dataframe/database';
import { errorTag } from '../../dataframe/database-errors';
import type { DataFrame } from '../../dataframe/dataframe';
import { numbered } from '../../dataframe/verbs/order';
import { expressionSql } from '../../dialects/duckdb/expressions';
import { isNumeric, isTemporal, ZONED, type Column } from '../../plan/column';
import { asText, at, literal } from '../../plan/expression';
import { madeAsFile } from '../../runtime/files/writing';
import { copyTo } from '../text/lines';

const MAX_CELL_LENGTH = 32_767;
/** Indexes into the `cellXfs` that write.ts puts in styles.xml. */
const STYLE = { plain: 0, date: 1, timestamp: 2, header: 3 };
const ENTITIES = [
  ['&', '&amp;'],
  ['<', '&lt;'],
  ['>', '&gt;'],
  ['"', '&quot;'],
  ["''", '&#39;']
];
/** Characters that XML cannot hold, and the carriage return, which a parser would change. */
const FORBIDDEN = String.raw`\x00-\x08\x0b-\x1f\x{fffe}\x{ffff}`;

function columnLetters(index: number): string {
  return (
    (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') +
    String.fromCharCode(65 + (index % 26))
  );
}

const withEntities = (text: string): string =>
  ENTITIES.reduce((sql, [from, to]) => `replace(${sql}, '${from}', '${to}')`, text);

/** Adds escapes such as _x000D_. Tags need none, so it is done once for a row, which keeps the SQL short. */
function withEscapes(row: string): string {
  // Text that looks like an escape needs its underscore escaped, as _x005F_. An apostrophe marks
  // those first, since real ones are entities by then. It takes two passes, as two may share an
  // underscore.
  const mark = (sql: string): string =>
    String.raw`regexp_replace(${sql}, '_(x[0-9a-fA-F]{4}[_''])', '''\1', 'g')`;
  const marked = `replace(${mark(mark('xml'))}, '''', '_x005F_')`;
  const pieces = `regexp_extract_all(${marked}, '[${FORBIDDEN}]|[^${FORBIDDEN}]+')`;
  const piece = `if(regexp_matches(piece, '^[${FORBIDDEN}]'), printf('_x%04X_', unicode(piece)), piece)`;
  const escaped = `array_to_string([${piece} FOR piece IN ${pieces}], '')`;
  return `[if(regexp_matches(xml, '[${FORBIDDEN}]|_x'), ${escaped}, xml) FOR xml IN [${row}]][1]`;
}

/**
 * A cell with an inline string, which is never run as a formula. `reference` is arguments for
 * `concat` that give a name such as B7. With `isPlain`, the text needs no entities or length check.
 */
function textCell(reference: string, text: string, style: number, isPlain = false): string {
  const cell = `concat('<c r="', ${reference}, '" s="${style}" t="inlineStr"><is><t xml:space="preserve">',
    ${isPlain ? text : withEntities(text)}, '</t></is></c>')`;
  if (isPlain) return cell;
  // A spreadsheet counts UTF-16 units.
  const units = String.raw`length(regexp_replace(${text}, '[^\x00-\x{ffff}]', '..', 'g'))`;
  const fault = `concat('${errorTag('cell-too-long')}Cell ', ${reference}, ' has more than the ${MAX_CELL_LENGTH} characters that xlsx allows')`;
  return `if(if(strlen(${text}) > ${MAX_CELL_LENGTH}, ${units} > ${MAX_CELL_LENGTH}, false), error(${fault}), ${cell})`;
}

/** What a spreadsheet would round, shift or refuse is written as text. */
function cell(column: Column, index: number, number: string): string {
  const [value, text] = [at(index), asText(at(index), column)].map(one => expressionSql(one));
  const reference = `'${columnLetters(index)}', ${number}`;
  const valueCell = (content: string, attribute = ''): string =>
    `concat('<c r="', ${reference}, '"${attribute}><v>', ${content}, '</v></c>')`;
  const isPlain = isNumeric(column) || isTemporal(column);
  let xml = textCell(reference, text, STYLE.plain, isPlain);
  if (column.type === 'boolean') xml = valueCell(`${value}::INTEGER`, ' t="b"');
  else if (isNumeric(column)) {
    const fits =
      column.type === 'float'
        ? `isfinite(${value})`
        : `strlen(replace(ltrim(${text}, '-'), '.', '')) <= 15`;
    xml = `if(${fits}, ${valueCell(text)}, ${xml})`;
  } else if (isTemporal(column) && column.sql !== ZONED) {
    const isWholeMilliseconds =
      column.sql === 'TIMESTAMP_NS' ? `epoch_ns(${value}) % 1000000` : `epoch_us(${value}) % 1000`;
    const inRange = `${value}::DATE BETWEEN DATE '1900-02-28' AND DATE '9999-12-31'`;
    // 25569 is the serial number of 1970-01-01. Up to 60, spreadsheets disagree about the day.
    const serial = `(epoch_ms(${value})::DOUBLE / 86400000 + 25569)`;
    const digits = `if(${serial} = floor(${serial}), ${serial}::INTEGER::VARCHAR, ${serial}::VARCHAR)`;
    const style = ` s="${column.type === 'date' ? STYLE.date : STYLE.timestamp}"`;
    xml = `if(if(${inRange}, ${serial} > 60 AND ${isWholeMilliseconds} = 0, false), ${valueCell(digits, style)}, ${xml})`;
  }
  return `if(${value} IS NULL, '', ${xml})`;
}

export async function headerXml(columns: readonly Column[]): Promise<string> {
  const names = columns.map(
    ({ name }, index) => `('${columnLetters(index)}1', ${expressionSql(literal(name))})`
  );
  const cells = await execute(
    `SELECT ${withEscapes(textCell('place', 'name', STYLE.header))} FROM (VALUES ${names.join(', ')}) AS t(place, name)`
  );
  return `<row r="1">${cells.join('')}</row>`;
}

/** The rows below the header. */
export function rowsXml(frame: DataFrame): AsyncGenerator<Uint8Array> {
  const [rows, position] = numbered(frame);
  const number = `(${expressionSql(position)} + 1)`;
  const cells = frame.columns.map((column, index) => cell(column, index, number));
  const row = `concat('<row r="', ${number}, '">', ${cells.join(', ')}, '</row>')`;
  return madeAsFile(async file => {
    await copyTo(file, rows, `encode(${withEscapes(row)})`, 'FORMAT blob');
  });
}
