import { ZONED } from '../column';
import { duckdbOnly, type Row, type Spelling } from './row';

/** PostgreSQL's extract. For an infinite time it gives Infinity, where DuckDB gives a missing value. */
const extracted = (field: string, time: string): string =>
  `nullif(nullif(extract(${field} FROM ${time}), 'Infinity'), '-Infinity')`;

/** A part of a date or time, by its name in DuckDB and, where they differ, in the others. */
function part(doc: string, duckdb: string, { postgres = duckdb, trino = duckdb } = {}): Row {
  return {
    result: 'BIGINT',
    duckdb,
    postgres: (sql, time) => `floor(${extracted(postgres, sql.wallClock(time))})::bigint`,
    trino: (sql, time) => `${trino}(${sql.wallClock(time)})`,
    formula: { parameters: { t: /^(hour|minute|second)$/.test(duckdb) ? 'clock' : 'time' }, doc }
  };
}

/** A function that adds a whole number of this unit to a timestamp. */
function adding(unit: 'month' | 'millisecond'): Row {
  return {
    result: 'TIMESTAMP',
    duckdb: `{1} + to_${unit}s({2})`,
    postgres: `{1} + {2} * interval '1 ${unit}'`,
    trino: `date_add('${unit}', {2}, {1})`
  };
}

const TRINO_EPOCH = "TIMESTAMP '1970-01-01 00:00:00'";
const COMMON_FORMAT = /^(%[YmdHMS][-/:. ]*)+$/;

/** strftime in another database, for a format that fits COMMON_FORMAT. `codes` maps our codes to its own. */
const formatting =
  (name: string, codes: Record<string, string>): Spelling =>
  (sql, time, pattern) => {
    const translated = Object.entries(codes).reduce(
      (text, [ours, theirs]) => `replace(${text}, '${ours}', '${theirs}')`,
      pattern.text
    );
    return (
      COMMON_FORMAT.test(pattern.constant ?? '') && `${name}(${sql.wallClock(time)}, ${translated})`
    );
  };

export const TIME_FUNCTIONS = {
  year: part('The year.', 'year'),
  quarter: part('The quarter, from 1 to 4.', 'quarter'),
  month: part('The month, from 1 to 12.', 'month'),
  week: part('The ISO week of the year.', 'week'),
  day: part('The day of the month.', 'day'),
  weekday: part('The day of the week. Monday is 1.', 'isodow', { trino: 'day_of_week' }),
  hour: part('The hour, from 0 to 23.', 'hour'),
  minute: part('The minute.', 'minute'),
  second: part('The second, without its fraction.', 'second'),
  date: {
    ...duckdbOnly('DATE', 'try(make_date({1}, {2}, {3}))'),
    formula: {
      parameters: { year: 'whole', month: 'whole', day: 'whole' },
      doc: 'A date from its parts.'
    }
  },
  date_trunc: {
    result: (_, time) => (time === ZONED ? 'TIMESTAMP' : time),
    duckdb: 'date_trunc',
    postgres: (sql, unit, time) =>
      `date_trunc(${unit.text}, ${sql.wallClock(time)})${time.type === 'DATE' ? '::date' : ''}`,
    trino: (sql, unit, time) => `date_trunc(${unit.text}, ${sql.wallClock(time)})`
  },
  add_months: adding('month'),
  add_milliseconds: adding('millisecond'),
  epoch_ms: {
    result: 'BIGINT',
    duckdb: 'epoch_ms',
    postgres: (sql, time) => `trunc(${extracted('epoch', sql.wallClock(time))} * 1000)::bigint`,
    trino: (sql, time) => `date_diff('millisecond', ${TRINO_EPOCH}, ${sql.wallClock(time)})`
  },
  epoch_us: {
    result: 'BIGINT',
    duckdb: 'epoch_us',
    postgres: (sql, time) => `(${extracted('epoch', sql.wallClock(time))} * 1000000)::bigint`,
    // Trino's date_diff stops at milliseconds, so the fraction comes from the time's text.
    trino: (sql, time) =>
      time.type === 'TIMESTAMP' &&
      sql.reuse(
        time,
        t =>
          `(date_diff('second', ${TRINO_EPOCH}, date_trunc('second', ${t})) * 1000000 + ` +
          `CAST(substr(CAST(CAST(${t} AS timestamp(6)) AS varchar), -6) AS bigint))`
      )
  },
  epoch_ns: duckdbOnly('BIGINT', 'epoch_ns'),
  /** A count, times a constant interval of months, days and microseconds. */
  interval: duckdbOnly('INTERVAL', '(to_months({2}) + to_days({3}) + to_microseconds({4})) * {1}'),
  add_interval: duckdbOnly('TIMESTAMP', '{1} + {2}'),
  subtract_interval: duckdbOnly('TIMESTAMP', '{1} - {2}'),
  to_microseconds: duckdbOnly('INTERVAL', 'to_microseconds'),
  /** Nanoseconds as -1:30:00.25. */
  clock_text: duckdbOnly(
    'VARCHAR',
    "if({1} < 0, '-', '') || rtrim(rtrim(printf('%d:%02d:%02d.%09d', abs({1}) // 3600000000000, " +
      "abs({1}) // 60000000000 % 60, abs({1}) // 1000000000 % 60, abs({1}) % 1000000000), '0'), '.')"
  ),
  /** Microseconds as +05:30. Missing unless they are whole minutes, which before 1900 few offsets are. */
  offset_text: duckdbOnly(
    'VARCHAR',
    "CASE WHEN {1} % 60000000 = 0 THEN printf('%s%02d:%02d', if({1} < 0, '-', '+'), " +
      'abs({1}) // 3600000000, abs({1}) // 60000000 % 60) END'
  ),
  /** From an instant to a zone's clock, or back. */
  timezone: duckdbOnly((_, time) => (time === ZONED ? 'TIMESTAMP' : ZONED), 'timezone'),
  from_epoch_ms: duckdbOnly('TIMESTAMP', 'epoch_ms'),
  strftime: {
    result: 'VARCHAR',
    duckdb: 'strftime',
    // The empty quotes keep two codes from being read as one.
    postgres: formatting('to_char', {
      '%Y': 'YYYY""',
      '%m': 'MM""',
      '%d': 'DD""',
      '%H': 'HH24""',
      '%M': 'MI""',
      '%S': 'SS""'
    }),
    trino: formatting('date_format', { '%M': '%i' })
  },
  strptime: duckdbOnly('TIMESTAMP', 'strptime'),
  try_strptime: duckdbOnly('TIMESTAMP', 'try_strptime'),
  /** Missing for an earlier time. A CASE would compute its operand twice. */
  from_year_1000: duckdbOnly(
    'TIMESTAMP',
    'list_filter([{1}], lambda moment: year(moment) >= 1000)[1]'
  )
} satisfies Record<string, Row>;
