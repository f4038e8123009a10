// What the forms of syntax.ts do. Most are built from our own operators and functions, and so can be
// sent to PostgreSQL and Trino.
import type { DuckDBIntervalValue } from '@duckdb/node-api';
import { LiquerError } from '../../../base/errors';
import { quote } from '../../../dialects/duckdb/quoting';
import { isMoment } from '../../../plan/column';
import { allOf, call, FALSE, isMissing, literal, not } from '../../../plan/expression';
import { execute } from '../../database';
import { DatabaseError } from '../../database-errors';
import type { Field } from '../../dataframe';
import { duckdbOperation } from '../duckdb/call';
import { catalogue } from '../duckdb/catalogue';
import { VALUE_FUNCTIONS } from '../functions/values';
import {
  booleanResult,
  conditionOperand,
  constantOf,
  integerOperand,
  isNull,
  requireConstant,
  result,
  textOperand,
  wallClockOperand
} from '../operands';
import { scalar, type Operation, type Operations } from '../operation';
import { comparison } from '../operators';
import type { Stages } from '../stages';
import { castTo } from './casts';

/** `case x when a then … end` */
function caseOf(stages: Stages, given: Field, ...rest: Field[]): Field | Promise<Field> {
  const x = { ...given, value: stages.reusable(given.value, 8) };
  const operands = rest.map((field, index) =>
    index % 2 === 0 && index < rest.length - 1
      ? booleanResult(comparison(stages, x, '=', field))
      : field
  );
  return VALUE_FUNCTIONS.if.apply(stages, ...operands);
}

function like(ignoresCase: boolean): Operation {
  return scalar('text pattern escape?', '', (_, x, pattern, escape) => {
    const mark = escape && requireConstant(escape, "a character such as '!'");
    if (escape && !/^[ -~]$/.test(mark))
      throw new LiquerError(`An escape must be one character, such as '!', and not '${mark}'`);
    const written = constantOf(pattern);
    if (escape && written?.replaceAll(mark + mark, '').endsWith(mark))
      throw new LiquerError(`The pattern '${written}' ends with its escape character`);
    const texts = [x, pattern].map(textOperand);
    const isAscii = /^[ -~]*$/.test(written ?? '\n');
    const operands = !ignoresCase
      ? texts
      : isAscii
        ? [call('lower_to_ascii', texts[0]), literal(written!.toLowerCase())]
        : texts.map(text => call('lower', text));
    return booleanResult(
      escape
        ? call('like_escape', ...operands, literal(ignoresCase ? mark.toLowerCase() : mark))
        : call('like', ...operands)
    );
  });
}

/** `interval 3 day`, `interval n day` or `interval '1 day 2 hours'` */
async function interval(_: Stages, count: Field, unit?: Field): Promise<Field> {
  const written = constantOf(count);
  const text = [written ?? '1', unit && constantOf(unit)].join(' ').trim();
  const [[found]] = await execute(`SELECT CAST(${quote(text)} AS INTERVAL)`).catch(
    (error: unknown) => {
      if (!(error instanceof DatabaseError)) throw error;
      throw new LiquerError(
        `'${text}' is no interval. Write one such as interval 3 day, or interval '1 hour 30 minutes'.`
      );
    }
  );
  const { months, days, micros } = found as DuckDBIntervalValue;
  return result(
    'INTERVAL',
    call(
      'interval',
      written === undefined ? integerOperand(count) : literal('1', 'INTEGER'),
      literal(String(months), 'INTEGER'),
      literal(String(days), 'INTEGER'),
      literal(String(micros), 'BIGINT')
    )
  );
}

const OUR_PARTS = ['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute', 'second'] as const;

/** `extract(year from t)` */
async function extract(stages: Stages, part: Field, t: Field): Promise<Field> {
  const own = OUR_PARTS.find(name => name === constantOf(part)!.toLowerCase());
  if (own && isMoment(t.column)) return result('BIGINT', call(own, wallClockOperand(t)));
  const known = await catalogue();
  return duckdbOperation(known, known.admitted.get('date_part')!).apply(stages, part, t);
}

/** Like `!=`, but a missing value equals another, and differs from all else. */
function isDistinct(stages: Stages, a: Field, b: Field): Field {
  const bothMissing = allOf([isMissing(a.value), isMissing(b.value)]);
  if (isNull(a) || isNull(b)) return booleanResult(not(bothMissing));
  return booleanResult(not(call('coalesce', comparison(stages, a, '=', b), bothMissing)));
}

const casting = (isLenient: boolean): Operation =>
  scalar('x type', '', (_, x, type) => castTo(x, constantOf(type)!, isLenient));

/** Each name holds a space, so that no call can have it. */
export const SQL_OPERATIONS: Operations = {
  'case of': scalar('x value result…', '', caseOf),
  'cast as': casting(false),
  'try_cast as': casting(true),
  'typed text': casting(false),
  'interval of': scalar('count unit?', '', interval),
  'extract from': scalar('part t', '', extract),
  'is like': like(false),
  'is ilike': like(true),
  'is distinct': scalar('a b', '', isDistinct),
  'is true': scalar('test', '', (_, x) =>
    booleanResult(call('coalesce', conditionOperand(x), FALSE))
  ),
  'is false': scalar('test', '', (_, x) =>
    booleanResult(call('coalesce', not(conditionOperand(x)), FALSE))
  )
};
