import { LiquerError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { columnOf, isTemporal, WIDE_INTEGER } from '../../plan/column';
import type { DataFrame, Field } from '../dataframe';
import {
  asText,
  binary,
  call,
  cast,
  choose,
  isMissing,
  literal,
  not,
  wallClock,
  withoutNaN
} from '../../plan/expression';
import type { Expression, Operator } from '../../plan/expression';
import { commonType, convertTo } from '../verbs/common-type';
import { compare, type Comparison } from '../verbs/compare';
import { requireNumbers } from '../verbs/group';
import { parseFormula, type Formula } from './parser';
import { FUNCTIONS, resultOf, type ScalarName } from '../../plan/functions';
import type { Parameter } from '../../plan/functions/row';

/** Takes the operands and gives the result. `takes` is the least and the most operands. */
interface Operation {
  readonly takes: readonly [number, number];
  readonly apply: (...operands: Field[]) => Field;
}

const result = (sql: string, value: Expression): Field => ({
  column: columnOf('(result)', sql),
  value
});
const real = (value: Expression): Field => result('DOUBLE', withoutNaN(value));
const text = (field: Field): Expression => asText(field.value, field.column);
const fixed = (count: number, apply: Operation['apply']): Operation => ({
  takes: [count, count],
  apply
});

function number(field: Field): Expression {
  requireNumbers(field, 'Arithmetic');
  return convertTo(field, columnOf('', 'DOUBLE'));
}

function expecting(what: string, fits: boolean, field: Field): Expression {
  if (fits) return wallClock(field.value, field.column);
  throw new LiquerError(
    `The formula needs ${what} where it has "${field.column.name}", which is ${field.column.type}`
  );
}

const truth = (field: Field): Expression =>
  expecting('a condition', field.column.type === 'boolean', field);
const whole = (field: Field): Expression =>
  cast(expecting('a whole number', field.column.type === 'integer', field), 'INTEGER');
const moment = (field: Field): Expression =>
  expecting('a date', isTemporal(field.column) || !!field.column.instants, field);

/** NaN passes through arithmetic, so one check at the end will do. DuckDB doubles its work for each. */
function withNaN(value: Expression): Expression {
  return value.kind === 'call' && value.name === 'without_nan' ? value.values[0] : value;
}

function arithmetic(operator: Operator): Operation {
  return fixed(2, (a, b) => {
    const types = `${a.column.type} ${operator} ${b.column.type}`;
    if (types === 'date - date') return result('BIGINT', binary(a.value, '-', b.value));
    if (/^date [-+] integer$/.test(types))
      return result('DATE', binary(a.value, operator, whole(b)));
    if (!/^integer [-+*%] integer$/.test(types))
      return real(binary(withNaN(number(a)), operator, withNaN(number(b))));
    return result(
      WIDE_INTEGER,
      cast(binary(cast(a.value, 'HUGEINT'), operator, cast(b.value, 'HUGEINT')), WIDE_INTEGER)
    );
  });
}

function alike(fields: Field[], combine: (...values: Expression[]) => Expression): Field {
  const column = commonType(
    '(result)',
    fields.map(field => field.column)
  );
  return { column, value: combine(...fields.map(field => convertTo(field, column))) };
}

function comparison(operator: Comparison): Operation {
  return fixed(2, (a, b) => {
    if (b.value.kind === 'literal') return result('BOOLEAN', compare(a, operator, b.value.text!));
    const { column, value } = alike([a, b], (left, right) => binary(left, operator, right));
    if (column.type === 'text' && a.column.type !== b.column.type) {
      throw new LiquerError(
        `Cannot compare "${a.column.name}" (${a.column.type}) with "${b.column.name}" (${b.column.type})`
      );
    }
    return result('BOOLEAN', value);
  });
}

const unequal = fixed(2, (a, b) => result('BOOLEAN', not(comparison('=').apply(a, b).value)));
const CONVERSIONS: Record<Parameter, (field: Field) => Expression> = {
  number,
  whole,
  text,
  time: moment
};

/** The rows of the table of functions that offer themselves to formulas. */
const FROM_TABLE = Object.entries(FUNCTIONS).flatMap(
  ([key, { formula }]): [string, Operation][] => {
    if (!formula) return [];
    const [name, parameters] = [key as ScalarName, Object.values(formula.parameters)];
    const apply = (...fields: Field[]): Field => {
      const value = call(
        name,
        ...fields.map((field, index) => CONVERSIONS[parameters[index]](field))
      );
      const sql = resultOf(name, ['DOUBLE']);
      return sql === 'DOUBLE' ? real(value) : result(sql, value);
    };
    return [[name, fixed(parameters.length, apply)]];
  }
);
const ofAny = (name: ScalarName): Operation => ({
  takes: [2, Infinity],
  apply: (...fields) => alike(fields, (...values) => call(name, ...values))
});

const OPERATIONS: Readonly<Record<string, Operation>> = {
  ...Object.fromEntries((['+', '-', '*', '/', '%'] as const).map(sign => [sign, arithmetic(sign)])),
  ...Object.fromEntries(
    (['=', '<', '<=', '>', '>='] as const).map(sign => [sign, comparison(sign)])
  ),
  ...Object.fromEntries(FROM_TABLE),
  '==': comparison('='),
  '!=': unequal,
  '<>': unequal,
  '^': fixed(2, (a, b) => real(call('pow', number(a), number(b)))),
  '||': fixed(2, (a, b) => result('VARCHAR', binary(text(a), '||', text(b)))),
  and: fixed(2, (a, b) => result('BOOLEAN', binary(truth(a), 'AND', truth(b)))),
  or: fixed(2, (a, b) => result('BOOLEAN', binary(truth(a), 'OR', truth(b)))),
  not: fixed(1, a => result('BOOLEAN', not(truth(a)))),
  abs: fixed(1, x =>
    x.column.type === 'integer'
      ? result(WIDE_INTEGER, call('abs', cast(x.value, WIDE_INTEGER)))
      : real(call('abs', number(x)))
  ),
  round: {
    takes: [1, 2],
    apply: (x, digits) => real(call('round', number(x), ...(digits ? [whole(digits)] : [])))
  },
  month_start: fixed(1, x =>
    result('DATE', cast(call('date_trunc', literal('month'), moment(x)), 'DATE'))
  ),
  missing: fixed(1, x => result('BOOLEAN', isMissing(x.value))),
  if: fixed(3, (test, a, b) => alike([a, b], (yes, no) => choose(truth(test), yes, no))),
  coalesce: ofAny('coalesce'),
  min: ofAny('least'),
  max: ofAny('greatest')
};

/** A column computed by a formula. Only the listed operations exist, so it cannot reach files. */
export function formulaField(frame: DataFrame, name: string, source: string): Field {
  const { column, value } = evaluate(parseFormula(source), frame);
  return { column: { ...column, name }, value };
}

function evaluate(formula: Formula, frame: DataFrame): Field {
  if (formula.kind === 'apply') {
    const { name, operands } = formula;
    if (!Object.hasOwn(OPERATIONS, name)) {
      throw new LiquerError(
        `Unknown function "${name}".${didYouMean(name, Object.keys(OPERATIONS))}`
      );
    }
    const { takes, apply } = OPERATIONS[name];
    if (operands.length < takes[0] || operands.length > takes[1]) {
      throw new LiquerError(
        `${name}() cannot take ${operands.length} value(s); it needs ${takes[0]}`
      );
    }
    return apply(...operands.map(operand => evaluate(operand, frame)));
  }
  if (formula.kind === 'name') return frame.field(formula.text);
  const sql = formula.kind === 'text' ? 'VARCHAR' : numberType(formula.text);
  return { column: columnOf(formula.text, sql), value: literal(formula.text, sql) };
}

function numberType(digits: string): string {
  if (/^\d{1,18}$/.test(digits)) return 'BIGINT';
  return /^\d{1,38}$/.test(digits) ? WIDE_INTEGER : 'DOUBLE';
}
