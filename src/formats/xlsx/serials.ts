// Builds the SQL that turns dates, times and durations into a sheet's serial numbers, which count
// days. Spreadsheets and their readers keep whole milliseconds, so finer values must stay text.
import { expressionSql } from '../../dialects/duckdb/expressions';
import { isHeldAsText, isTemporal, isTimeOrDuration, ZONED, type Column } from '../../plan/column';
import { asText, type Expression } from '../../plan/expression';
import { meaning } from '../../plan/meaning';

const MS_PER_DAY = 86_400_000;
/** The serial number of 10000-01-01, from which on a spreadsheet shows "####". */
const MAX_SERIAL = 2_958_466;

interface Serial {
  readonly kind: 'date' | 'timestamp' | 'time' | 'duration';
  /** SQL for the milliseconds since serial 0, or NULL if a sheet cannot hold the value exactly. */
  readonly milliseconds: string;
  /** SQL for the text to write in that case. */
  readonly text: string;
}

/**
 * Evaluates `sql` once, and gives it to `body` under `name`. DuckDB would otherwise repeat the work
 * in each branch of an `if`.
 */
export const withName = (name: string, sql: string, body: string): string =>
  `[${body} FOR ${name} IN [${sql}]][1]`;

/**
 * Undefined for other types, and for zoned times, since a sheet has no zones. A duration of Parquet
 * or Arrow is a number, and is saved as its count.
 */
export function serialOf(value: Expression, column: Column): Serial | undefined {
  if (isTimeOrDuration(column)) return timeOrDuration(value, column);
  return isTemporal(column) && column.sql !== ZONED ? dateOrTimestamp(value, column) : undefined;
}

/** SQL for the digits of a serial number. */
export const serialDigits = (milliseconds: string): string =>
  `if(${milliseconds} % ${MS_PER_DAY} = 0, (${milliseconds} // ${MS_PER_DAY})::VARCHAR, (${milliseconds} / ${MS_PER_DAY})::VARCHAR)`;

function dateOrTimestamp(given: Expression, column: Column): Serial {
  const value = expressionSql(given);
  const rest =
    column.sql === 'TIMESTAMP_NS' ? `epoch_ns(${value}) % 1000000` : `epoch_us(${value}) % 1000`;
  // Before March 1900, spreadsheets disagree about the day. 25569 is the serial of 1970-01-01.
  const inRange = `${value}::DATE BETWEEN DATE '1900-03-01' AND DATE '9999-12-31'`;
  return {
    kind: column.type === 'date' ? 'date' : 'timestamp',
    milliseconds: `if(if(${inRange}, ${rest} = 0, false), epoch_ms(${value}) + ${25569 * MS_PER_DAY}, NULL)`,
    text: expressionSql(asText(given, column))
  };
}

function timeOrDuration(value: Expression, column: Column): Serial {
  const [meant, spelt] = [meaning(value, column), asText(value, column)].map(one =>
    expressionSql(one)
  );
  // `meaning` drops nanoseconds, and gives a month 30 days.
  const isInexact = isHeldAsText(column)
    ? String.raw`regexp_matches(${spelt}, '\.\d{6}0*[1-9]|mon|year')`
    : `regexp_matches(${spelt}, 'mon|year')`;
  const kind = column.type === 'time' ? 'time' : 'duration';
  // Excel shows a negative time as "####".
  const fits = `us % 1000 = 0 AND us >= 0 AND us // 1000 < ${MS_PER_DAY * (kind === 'time' ? 1 : MAX_SERIAL)}`;
  return {
    kind,
    milliseconds: `if(${isInexact}, NULL, ${withName('us', `epoch_us(${meant})`, `if(${fits}, us // 1000, NULL)`)})`,
    // Spelt like the real cells around it, so that the column is read back as one type.
    text: `coalesce(if(${isInexact}, NULL, (${meant})::VARCHAR), ${spelt})`
  };
}
