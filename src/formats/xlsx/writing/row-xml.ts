// Builds the SQL with which DuckDB writes a sheet's rows as XML. The functions take and return SQL.
import { execute } from '../../../dataframe/database';
import { errorTag } from '../../../dataframe/database-errors';
import type { DataFrame } from '../../../dataframe/dataframe';
import { numbered } from '../../../dataframe/verbs/order';
import { expressionSql } from '../../../dialects/duckdb/expressions';
import { isNumeric, isTemporal, type Column } from '../../../plan/column';
import { asText, at, literal } from '../../../plan/expression';
import { madeAsFile } from '../../../runtime/files/writing';
import { copyTo } from '../../text/lines';
import { serialDigits, serialOf, withName } from '../serials';

const MAX_CELL_LENGTH = 32_767;
/** A spreadsheet keeps so many digits of a number. */
const MAX_DIGITS = 15;
const ENTITIES = [
  ['&', '&amp;'],
  ['<', '&lt;'],
  ['>', '&gt;'],
  ['"', '&quot;'],
  ["''", '&#39;'],
  // A parser would turn a bare one into a line feed.
  ['\r', '&#13;']
];
/** Characters that XML cannot hold. */
const FORBIDDEN = String.raw`\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}`;

export function columnLetters(index: number): string {
  return (
    (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') +
    String.fromCharCode(65 + (index % 26))
  );
}

const withEntities = (text: string): string =>
  ENTITIES.reduce((sql, [from, to]) => `replace(${sql}, '${from}', '${to}')`, text);

/** Adds escapes such as _x0001_. Tags need none, so it is done once for a row, which keeps the SQL short. */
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
  return withName('xml', row, `if(regexp_matches(xml, '[${FORBIDDEN}]|_x'), ${escaped}, xml)`);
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

/** Whether a spreadsheet holds a number exactly. */
function fitsNumber({ type }: Column, value: string, text: string): string {
  // Excel reads a subnormal number as 0.
  if (type === 'float') return `isfinite(${value}) AND (abs(${value}) > 2.3e-308 OR ${value} = 0)`;
  const digits = type === 'decimal' ? `replace(rtrim(${text}, '0'), '.', '')` : text;
  return `strlen(ltrim(${digits}, '-0')) <= ${MAX_DIGITS}`;
}

/** What a spreadsheet would round, shift or refuse is written as text. */
function cell(column: Column, index: number, number: string, style: number): string {
  const [value, text] = [at(index), asText(at(index), column)].map(one => expressionSql(one));
  const reference = `'${columnLetters(index)}', ${number}`;
  const valueCell = (content: string, attribute = style ? ` s="${style}"` : ''): string =>
    `concat('<c r="', ${reference}, '"${attribute}><v>', ${content}, '</v></c>')`;
  const serial = serialOf(at(index), column);
  let xml = textCell(reference, serial?.text ?? text, 0, isNumeric(column) || isTemporal(column));
  if (serial) {
    const digits = withName('ms', serial.milliseconds, serialDigits('ms'));
    // Unlike concat, || gives NULL if the digits are NULL.
    xml = `coalesce(concat('<c r="', ${reference}, '" s="${style}"><v>') || ${digits} || '</v></c>', ${xml})`;
  } else if (column.type === 'boolean') xml = valueCell(`${value}::INTEGER`, ' t="b"');
  else if (isNumeric(column))
    xml = `if(${fitsNumber(column, value, text)}, ${valueCell(text)}, ${xml})`;
  return `if(${value} IS NULL, '', ${xml})`;
}

export async function headerXml(columns: readonly Column[], style: number): Promise<string> {
  const names = columns.map(
    ({ name }, index) => `('${columnLetters(index)}1', ${expressionSql(literal(name))})`
  );
  const cells = await execute(
    `SELECT ${withEscapes(textCell('place', 'name', style))} FROM (VALUES ${names.join(', ')}) AS t(place, name)`
  );
  return `<row r="1">${cells.join('')}</row>`;
}

/** The rows below the header. `styles` has the style of each column's numbers. */
export function rowsXml(frame: DataFrame, styles: readonly number[]): AsyncGenerator<Uint8Array> {
  const [rows, position] = numbered(frame);
  const number = `(${expressionSql(position)} + 1)`;
  const cells = frame.columns.map((column, index) => cell(column, index, number, styles[index]));
  const row = `concat('<row r="', ${number}, '">', ${cells.join(', ')}, '</row>')`;
  return madeAsFile(async file => {
    await copyTo(file, rows, `encode(${withEscapes(row)})`, 'FORMAT blob');
  });
}
