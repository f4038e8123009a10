import { LiquerError } from '../../../base/errors';
import { WIDE_INTEGER, scaleOf } from '../../../plan/column';
import { binary, call, cast, choose, float, literal, withoutNaN } from '../../../plan/expression';
import type { Field } from '../../dataframe';
import { requireNumbers } from '../../verbs/group';
import {
  constantOf,
  booleanAsInteger,
  isNull,
  floatOperand,
  floatResult,
  result,
  integerOperand
} from '../operands';
import { scalar, type Operations, type Operation } from '../operation';
import { calculate } from '../operators';
import type { Stages } from '../stages';
import { durationOf, microseconds } from '../../../plan/meaning';

const isText = (field: Field): boolean => field.column.type === 'text' && !isNull(field);

function toFloat(stages: Stages, x: Field): Field {
  if (!isText(x)) return result('DOUBLE', floatOperand(x, 'float()'));
  const value = withoutNaN(cast(x.value, 'DOUBLE', true));
  stages.checkConversion(x, value, 'numbers');
  return result('DOUBLE', value);
}

function toInteger(stages: Stages, given: Field): Field {
  const x = booleanAsInteger(given);
  if (x.column.type === 'integer') return result(x.column.sql, x.value);
  if (!isText(x)) requireNumbers(x, 'int()');
  const truncated = call(
    'to_integer',
    x.column.type === 'decimal' ? x.value : toFloat(stages, x).value
  );
  if (!isText(x)) return result(WIDE_INTEGER, truncated);
  // Text that is a whole number is cast directly, since a float would round a long one.
  const isWhole = call('regexp_full_match', x.value, literal(String.raw`\s*[-+]?\d{1,38}\s*`));
  return result(
    WIDE_INTEGER,
    choose(isWhole, cast(cast(x.value, 'HUGEINT'), WIDE_INTEGER), truncated)
  );
}

const isExact = ({ column }: Field): boolean => /^(integer|decimal)$/.test(column.type);
const decimal = (places: number): string => `DECIMAL(38,${places})`;
const widestDecimal = ({ column }: Field): string => decimal(scaleOf(column));

/** Integers and decimals are rounded as such, since a float would change their last digits. */
function round(stages: Stages, x: Field, digits?: Field): Field {
  const places = digits && integerOperand(digits);
  const written = digits ? Number(constantOf(digits)) : 0;
  if (!isExact(x) || (x.column.type === 'decimal' && Number.isNaN(written))) {
    if (!places) return floatResult(call('round', floatOperand(x)));
    const given = Number.isNaN(written)
      ? stages.reusable(places, 1)
      : literal(String(written), 'INTEGER');
    const name = written >= 0 && written <= 14 ? 'round_to_few' : 'round_as_shown';
    return floatResult(call(name, stages.reusable(floatOperand(x), 1), given));
  }
  if (written >= scaleOf(x.column)) return result(x.column.sql, x.value);
  if (written >= 0) return result(decimal(written), cast(x.value, decimal(written)));
  const exact = cast(x.value, x.column.type === 'integer' ? 'HUGEINT' : widestDecimal(x));
  return result(WIDE_INTEGER, cast(call('round', exact, places!), WIDE_INTEGER));
}

function abs(x: Field): Field {
  if (x.column.type === 'duration')
    return result('INTERVAL', durationOf(call('abs', microseconds(x.value, x.column))));
  return isExact(x)
    ? result(widestDecimal(x), call('abs', cast(x.value, widestDecimal(x))))
    : floatResult(call('abs', floatOperand(x)));
}

function roundingFunction(name: 'floor' | 'ceil', doc: string): Operation {
  return scalar('x', doc, (_, x) => {
    if (x.column.type === 'integer') return result(x.column.sql, x.value);
    return isExact(x)
      ? result(WIDE_INTEGER, cast(call(name, x.value), WIDE_INTEGER))
      : floatResult(call(name, floatOperand(x)));
  });
}

/** So that 0.3 is in the bin at 0.3, though 0.3 / 0.1 is a little under 3. */
const EPSILON = 1e-9;

function bin(_: Stages, x: Field, width: Field): Field {
  const written = constantOf(width);
  const size = floatOperand(width, 'bin()');
  if (written !== undefined && !(Number(written) > 0))
    throw new LiquerError(`A bin's width must be above 0, not ${written}`);
  // x - ((x % width) + width) % width, which also rounds a negative x down.
  if (x.column.type === 'integer' && width.column.type === 'integer')
    return calculate(
      x,
      '-',
      calculate(calculate(calculate(x, '%', width), '+', width), '%', width)
    );
  const index = call(
    'floor',
    binary(binary(floatOperand(x, 'bin()'), '/', size), '+', float(EPSILON))
  );
  const places = /^\d*\.(\d{1,15})$/.exec(written ?? '')?.[1].length;
  if (!places) return floatResult(binary(index, '*', size));
  // Multiply by the width's digits and then divide, since 3 / 10 is 0.3 but 3 * 0.1 is not.
  return floatResult(
    binary(binary(index, '*', float(Number(written!.replace('.', '')))), '/', float(10 ** places))
  );
}

export const NUMBER_FUNCTIONS: Operations = {
  abs: scalar('x', 'x without its sign.', (_, x) => abs(x)),
  round: scalar('x digits?', 'x, as it is shown, rounded. Halves go away from zero.', round),
  floor: roundingFunction('floor', 'The whole number at or below x.'),
  ceil: roundingFunction('ceil', 'The whole number at or above x.'),
  int: scalar('x', 'A number or a text as a whole number, cut toward zero.', toInteger),
  float: scalar('x', 'A number or a text as a float.', toFloat),
  bin: scalar('x width', 'The lower edge of the bin that holds x.', bin)
};
