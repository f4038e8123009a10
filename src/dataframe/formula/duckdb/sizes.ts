// A few functions make a value of any size from a number. DuckDB makes those of 2,048 rows in one go,
// outside its memory limit, and cannot be stopped meanwhile. So each size is tested first.
import { LiquerError } from '../../../base/errors';
import { expressionSql } from '../../../dialects/duckdb/expressions';
import {
  aggregate,
  builtin,
  cast,
  integer,
  literal,
  TRUE,
  type Aggregate,
  type Expression
} from '../../../plan/expression';
import { execute } from '../../database';
import { errorTag } from '../../database-errors';
import type { Field } from '../../dataframe';
import { constantOf, requireConstant } from '../operands';
import type { Stages } from '../stages';
import { isConstant } from './binding';

/** At these sizes, the values of 2,048 rows take about 200 MB. */
const MAX_ITEMS = 10_000;
const MAX_CHARACTERS = 100_000;
/** For a statistic that sets room aside in each group. */
const MAX_KEPT_VALUES = 1000;
const MAX_WIDTH_DIGITS = 3;

const number = (place: number): string => `CAST({${place}} AS DOUBLE)`;
const seconds = (place: number, sql: string): string => `epoch(CAST({${place}} AS ${sql}))`;
const lengthOf = (place: number): string => `strlen(CAST({${place}} AS VARCHAR))`;

/** SQL for the size of a call's result, and the position of the operand that is not evaluated past it. */
function sizeOf(name: string, count: number, sql: string): [string, number] | undefined {
  if (/^(range|generate_series)$/.test(name)) {
    const [from, to, step] = sql.startsWith('TIMESTAMP')
      ? [seconds(1, 'TIMESTAMP'), seconds(2, 'TIMESTAMP'), seconds(3, 'INTERVAL')]
      : [number(1), number(2), count === 3 ? number(3) : '1'];
    return [count === 1 ? from : `(${to} - ${from}) / nullif(${step}, 0)`, count - 1];
  }
  // A list's items may be long themselves, so it is measured by its text, at up to 8 bytes an item.
  if (name === 'repeat')
    return [
      `${number(2)} * ${sql.endsWith(']') ? `greatest(len({1}), ${lengthOf(1)} / 8)` : lengthOf(1)}`,
      1
    ];
  if (/^(list|array)_resize$/.test(name))
    return [count === 3 ? `${number(2)} * greatest(1, ${lengthOf(3)} / 8)` : number(2), 1];
  if (/^(lpad|rpad|bitstring)$/.test(name)) return [number(2), 1];
  return name === 'equi_width_bins' ? [number(3), 2] : undefined;
}

/** `value`, or an error if the size is past the limit. */
const unlessOver = (size: Expression, limit: number, message: string, value: Expression) =>
  builtin(
    'CASE WHEN {1} > {2} THEN error({3}) ELSE {4} END',
    size,
    integer(limit),
    literal(errorTag('value-too-large') + message),
    value
  );

/** A scalar function's operands, made to fail before it would give too large a value of type `sql`. */
export async function withSizeLimit(
  name: string,
  values: readonly Expression[],
  sql: string
): Promise<readonly Expression[]> {
  const [template, index = 0] = sizeOf(name, values.length, sql) ?? [];
  if (!template) return values;
  const [limit, unit] = sql.endsWith(']') ? [MAX_ITEMS, 'items'] : [MAX_CHARACTERS, 'characters'];
  const advice = template.includes('nullif') ? '. sequence(from, to) makes longer lists.' : '';
  const message = `${name}() may give at most ${limit.toLocaleString('en')} ${unit}${advice}`;
  const guarded = unlessOver(builtin(template, ...values), limit, message, values[index]);
  // DuckDB reads a bare text as the type that is needed, but not one that a CASE gives.
  const given = values[index];
  const type = sql.startsWith('TIMESTAMP') ? 'INTERVAL' : 'INTEGER';
  const typed = given.kind === 'literal' && given.sql === 'VARCHAR' ? cast(guarded, type) : guarded;
  if (!values.every(isConstant)) return values.with(index, typed);
  await execute(`SELECT ${expressionSql(guarded)}`);
  return values;
}

/** Refuse a size that is written in a pattern, or that a statistic would set aside for each group. */
export function checkWrittenSizes(name: string, operands: readonly Field[]): void {
  if (name === 'printf' && operands.length > 0) {
    const codes = requireConstant(operands[0], "a pattern such as '%05d'").match(/%[^a-z%]*./gi);
    if (codes?.some(code => new RegExp(`\\*|[1-9]\\d{${MAX_WIDTH_DIGITS}}`).test(code)))
      throw new LiquerError(
        `A width in a pattern must be written out, in at most ${MAX_WIDTH_DIGITS} digits`
      );
  }
  const kept = /^(arg_?m(in|ax)\w*|m(in|ax)_by)$/.test(name)
    ? operands[2]
    : /^(approx_top_k|min|max)$/.test(name) && operands[1];
  if (kept && !(Number(constantOf(kept)) <= MAX_KEPT_VALUES))
    throw new LiquerError(
      `The count in ${name}() must be written out, and at most ${MAX_KEPT_VALUES.toLocaleString('en')}`
    );
}

/** A statistic such as `list`, made to fail before it would give each row of a large group all its values. */
export function withGroupLimit(stages: Stages, name: string, call: Aggregate): Aggregate {
  if (!/^"(list|array_agg|histogram|group_concat|listagg|string_agg)"/.test(call.template ?? ''))
    return call;
  const rows = stages.window({ call: aggregate('count', [], call.where) });
  const message = `${name}() can give each row the values of at most ${MAX_ITEMS.toLocaleString('en')} rows. Use it in summarize, or with more keys after by.`;
  return { ...call, where: unlessOver(rows, MAX_ITEMS, message, call.where ?? TRUE) };
}
