// What a table shows for a value, where that is not what a file gets. A filter reads each such text
// back as the value that it was made from.
import { columnOf, WIDE_INTEGER, type Column } from './column';
import { asText, binary, call, cast, float, literal, type Expression } from './expression';
import { wallClock } from './meaning';

/** A count in whole nanoseconds. One with a fraction is rounded to microseconds, unless its unit is finer. */
export function nanoseconds(value: Expression, { type, sql, perSecond }: Column): Expression {
  const unit = type === 'integer' ? perSecond! : Math.max(perSecond!, 1e6);
  const whole =
    type === 'integer'
      ? value
      : call('round', binary(cast(value, 'DOUBLE'), '*', float(unit / perSecond!)));
  const scale = literal(String(1e9 / unit), 'HUGEINT');
  // Infinity, and whatever else would overflow 38 digits, becomes missing.
  const bounded = sql === 'BIGINT' ? whole : cast(whole, 'DECIMAL(29,0)', true);
  return cast(binary(cast(bounded, 'HUGEINT'), '*', scale), WIDE_INTEGER);
}

/** `asText`, but a count of a duration is `1:30:00`, and a zoned time is its zone's, with the offset. */
export function shownText(value: Expression, column: Column): Expression {
  const stored = asText(value, column);
  if (column.perSecond)
    return call(
      'coalesce',
      call('clock_text', cast(nanoseconds(value, column), 'HUGEINT')),
      stored
    );
  if (!column.zone) return stored;
  const local = wallClock(value, column);
  const offset = call('offset_text', binary(call('epoch_us', local), '-', call('epoch_us', value)));
  return call('coalesce', binary(asText(local, columnOf('', 'TIMESTAMP')), '||', offset), stored);
}
