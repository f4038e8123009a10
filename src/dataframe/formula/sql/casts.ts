// `cast`, `try_cast` and `::`, to any of DuckDB's types.
import { LiquerError } from '../../../base/errors';
import { expressionSql } from '../../../dialects/duckdb/expressions';
import {
  columnOf,
  isHeldAsText,
  isNumeric,
  isTemporal,
  WIDE_INTEGER,
  ZONED
} from '../../../plan/column';
import { binary, builtin, call, cast, literal, type Expression } from '../../../plan/expression';
import { execute } from '../../database';
import { errorTag } from '../../database-errors';
import type { Field } from '../../dataframe';
import { convertTo } from '../../verbs/common-type';
import { toText } from '../../verbs/convert';
import { counting } from '../../verbs/counts';
import { fitted, typeOf } from '../duckdb/binding';
import { meant } from '../duckdb/operands';
import { constantOf, isNull, result } from '../operands';

/** These mean our own types, which are as wide as a file's numbers are. DuckDB's have 32 bits. */
const OUR_TYPES: Readonly<Record<string, string>> = {
  int: 'BIGINT',
  integer: 'BIGINT',
  float: 'DOUBLE'
};

/** DuckDB's own spelling of a type. The parser lets only plain words and sizes into `name`. */
async function typeNamed(name: string): Promise<string> {
  const own = Object.hasOwn(OUR_TYPES, name.toLowerCase()) ? OUR_TYPES[name.toLowerCase()] : name;
  const sql = await typeOf([], () => literal(null, own));
  if (typeof sql === 'string') return sql;
  throw new LiquerError(
    `Unknown type "${name}". The usual ones are int, float, decimal(18, 2), text, boolean, date, time and timestamp.`
  ).withFinding({ code: 'unknown-type' });
}

/** With `isLenient`, a value that does not fit becomes missing, and is otherwise an error. */
export async function castTo(given: Field, name: string, isLenient: boolean): Promise<Field> {
  const sql = await typeNamed(name);
  const target = columnOf('', sql);
  if (isNull(given)) return fitted(cast(literal(null, sql), sql), sql);
  if (sql === 'VARCHAR') return result(sql, toText(given).value);
  const constant = constantOf(given);
  // In SQL, 2.5 is a decimal, whose halves are rounded away from zero. Its text is read so too.
  const field =
    constant && given.column.type === 'float'
      ? result('VARCHAR', literal(constant))
      : meant(isNumeric(target) ? counting(given, undefined) : given, sql !== ZONED);
  const value = converted(field, sql, isLenient);

  if (!canCast(field.column.sql, sql))
    throw new LiquerError(
      `"${given.column.name}" is ${given.column.type}, which cannot be cast to ${name}.${isTemporal(target) ? ' Put to_date before this step, with a format such as %Y%m%d, unix or serial.' : ''}`
    ).withFinding({ code: 'wrong-type' });
  if (isLenient || !isHeldAsText(field.column)) return fitted(value, sql, [field]);

  const text = cast(field.value, 'VARCHAR');
  const [before, after] = [
    `${errorTag('conversion-failed')}Cannot cast "`,
    constant === undefined
      ? `" in "${given.column.name}" to ${name}. try_cast makes such values missing.`
      : `" to ${name}`
  ];
  // A missing text gives a missing message, and that is no error.
  const message = binary(
    binary(literal(before), '||', call('left', text, literal('60', 'INTEGER'))),
    '||',
    literal(after)
  );
  const strict = call('coalesce', cast(field.value, sql, true), cast(call('error', message), sql));
  if (constant === undefined) return fitted(strict, sql);
  const [[written]] = await execute(`SELECT ${expressionSql(cast(strict, 'VARCHAR'))}`);
  // As a constant, it can be sent to a database, and can use an index there.
  const isPlain = isTemporal(target) || sql === 'BIGINT';
  return fitted(isPlain ? literal(written as string, sql) : value, sql);
}

function converted(field: Field, sql: string, isLenient: boolean): Expression {
  const { column, value } = field;
  if (column.sql === sql) return value;
  if (sql === 'DOUBLE' && isNumeric(column)) return convertTo(field, columnOf('', sql));
  // PostgreSQL has no lenient cast, and would be sent a strict one.
  if (isLenient) return builtin(`TRY_CAST({1} AS ${sql})`, value);
  // Other databases are sent the rounding of a decimal only as a change of its scale.
  if (sql === 'BIGINT' && column.type === 'decimal') return cast(cast(value, WIDE_INTEGER), sql);
  return sql === 'BIGINT' && column.type === 'float'
    ? call('nearest_integer', value)
    : cast(value, sql);
}

/** DuckDB finds out only from a value that it cannot cast numbers to times, or times to numbers. */
function canCast(from: string, to: string): boolean {
  const isTime = (sql: string): boolean => /^(DATE|TIME|INTERVAL)/.test(sql);
  const isNumber = (sql: string): boolean => isNumeric(columnOf('', sql)) || sql === 'BOOLEAN';
  return !(isTime(from) && isNumber(to)) && !(isNumber(from) && isTime(to));
}
