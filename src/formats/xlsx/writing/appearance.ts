// Picks each column's width and number format for write.ts, from one pass over the table.
import type { DataFrame } from '../../../dataframe/dataframe';
import { expressionSql } from '../../../dialects/duckdb/expressions';
import { scaleOf, type Column } from '../../../plan/column';
import { asText, at } from '../../../plan/expression';
import { microseconds } from '../../../plan/meaning';
import { serialOf } from '../serials';

/** Widths are in characters. */
const MAX_WIDTH = 60;
const [PADDING, FILTER_BUTTON] = [2, 3];
/** The format "General" rounds a longer number, or shows it with an exponent. */
const MAX_GENERAL_LENGTH = 11;
/** A larger scale is a database's default, such as 18, and would only show zeros. */
const MAX_SHOWN_SCALE = 10;

const SERIAL_FORMATS = {
  date: String.raw`yyyy\-mm\-dd`,
  timestamp: String.raw`yyyy\-mm\-dd\ hh:mm:ss`,
  time: 'hh:mm:ss',
  duration: '[h]:mm:ss'
};
/** Without a fraction, and for a duration without its hours. */
const SERIAL_WIDTHS = { date: 10, timestamp: 19, time: 8, duration: 6 };

interface Appearance {
  readonly width: number;
  /** A number format's code. Undefined for "General". */
  readonly format?: string;
}

/** The mean of characters and UTF-8 bytes, which gives East Asian characters their double width. */
const widthSql = (text: string): string => `(length(${text}) + strlen(${text})) / 2`;
const widthOf = (text: string): number => ([...text].length + Buffer.byteLength(text)) / 2;

/** SQL for the width of a column's widest value, and for that of its fraction of a second. */
function measuresOf(column: Column, index: number): [whole: string, fraction: string] {
  const value = expressionSql(at(index));
  const kind = serialOf(at(index), column)?.kind;
  if (kind === 'date') return [String(SERIAL_WIDTHS.date), '0'];
  if (kind) {
    const micros =
      kind === 'timestamp' ? `epoch_us(${value})` : expressionSql(microseconds(at(index), column));
    const hours =
      kind === 'duration' ? ` + strlen(floor(max(abs(${micros})) / 3.6e9)::BIGINT::VARCHAR)` : '';
    const fraction = `max(CASE WHEN ${micros} % 1000 <> 0 THEN 7 WHEN ${micros} % 1000000 <> 0 THEN 4 END)`;
    return [SERIAL_WIDTHS[kind] + hours, fraction];
  }
  // Spelling every number would take a good part of the time that writing it does.
  if (column.type === 'float') {
    const isShort = `${value} = round(${value}, 2) AND abs(${value}) < 1e4`;
    return [`if(bool_and(${isShort}), ${'-9999.99'.length}, ${MAX_GENERAL_LENGTH + 1})`, '0'];
  }
  if (column.type === 'integer' || column.type === 'decimal')
    return [`greatest(strlen(min(${value})::VARCHAR), strlen(max(${value})::VARCHAR))`, '0'];
  return [`max(${widthSql(expressionSql(asText(at(index), column)))})`, '0'];
}

function formatOf(column: Column, whole: number, fraction: number): string | undefined {
  const kind = serialOf(at(0), column)?.kind;
  if (kind) return SERIAL_FORMATS[kind] + (fraction > 0 ? '.000' : '');
  if (column.type === 'decimal' && scaleOf(column) <= MAX_SHOWN_SCALE)
    return `0.${'0'.repeat(scaleOf(column))}`;
  return column.type === 'integer' && whole > MAX_GENERAL_LENGTH ? '0' : undefined;
}

export async function appearancesOf(frame: DataFrame): Promise<Appearance[]> {
  const measures = frame.columns.flatMap(measuresOf);
  // The count makes this one row, even if all the measures are constants.
  const [found] = await frame.run(
    select => `SELECT ${measures.join(', ')}, count(*) FROM (${select})`
  );
  return frame.columns.map((column, index) => {
    const [whole, fraction] = found.slice(2 * index, 2 * index + 2).map(Number);
    const needed =
      Math.ceil(Math.max(whole + fraction, widthOf(column.name) + FILTER_BUTTON)) + PADDING;
    return {
      width: Math.min(MAX_WIDTH, needed),
      format: formatOf(column, whole, fraction)
    };
  });
}
