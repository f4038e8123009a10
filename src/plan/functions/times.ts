import { ZONED } from '../column';
import { local, type Row } from './row';

/** A part of a date or time, by its names in DuckDB and Trino. */
function part(doc: string, duckdb: string, trino = duckdb): Row {
  return {
    result: 'BIGINT',
    duckdb,
    postgres: null,
    trino: (sql, time) => `${trino}(${sql.wallClock(time)})`,
    formula: { parameters: { t: 'time' }, doc }
  };
}

export const TIME_FUNCTIONS = {
  year: part('The year.', 'year'),
  month: part('The month, from 1 to 12.', 'month'),
  day: part('The day of the month.', 'day'),
  weekday: part('The day of the week. Monday is 1.', 'isodow', 'day_of_week'),
  hour: part('The hour, from 0 to 23.', 'hour'),
  minute: part('The minute.', 'minute'),
  date: {
    ...local('DATE', 'try(make_date({1}, {2}, {3}))'),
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
  epoch_ms: {
    result: 'BIGINT',
    duckdb: 'epoch_ms',
    postgres: null,
    trino: (sql, time) =>
      `date_diff('millisecond', TIMESTAMP '1970-01-01 00:00:00', ${sql.wallClock(time)})`
  },
  epoch_us: local('BIGINT', 'epoch_us'),
  epoch_ns: local('BIGINT', 'epoch_ns'),
  from_epoch_ms: local('TIMESTAMP', 'epoch_ms'),
  strftime: local('VARCHAR', 'strftime'),
  strptime: local('TIMESTAMP', 'strptime'),
  try_strptime: local('TIMESTAMP', 'try_strptime')
} satisfies Record<string, Row>;
