// Finds the function that a formula calls. Simple ones come straight from the rows of
// plan/functions/ that have a `formula` entry. The other files here build the rest from those rows,
// by topic. Any other name is looked up in ../duckdb/.
import { LiquerError } from '../../../base/errors';
import { call, type Expression } from '../../../plan/expression';
import { FUNCTIONS, resultOf, type ScalarName } from '../../../plan/functions';
import type { Parameter } from '../../../plan/functions/row';
import type { Field } from '../../dataframe';
import { duckdbOperation } from '../duckdb/call';
import { catalogue } from '../duckdb/catalogue';
import { hintForFunction, hintForRefused } from '../hints';
import {
  wallClockOperand,
  floatOperand,
  floatResult,
  result,
  textOperand,
  integerOperand,
  timeOfDayOperand
} from '../operands';
import { scalar, acceptsCount, usageOf, type Operation, type Operations } from '../operation';
import { OPERATORS } from '../operators';
import { SQL_OPERATIONS } from '../sql/operations';
import { LIST_FUNCTIONS } from './lists';
import { NUMBER_FUNCTIONS } from './numbers';
import { RANK_FUNCTIONS } from './ranks';
import { STATISTICS } from './statistics';
import { TEXT_FUNCTIONS } from './text';
import { TIME_FUNCTIONS, DURATION_FUNCTIONS } from './times';
import { variadic, VALUE_FUNCTIONS } from './values';
import { WINDOW_FUNCTIONS } from './windows';
import { counting, inFinestUnit } from '../../verbs/counts';

const OPERAND_READERS: Record<Parameter, (field: Field) => Expression> = {
  number: floatOperand,
  whole: integerOperand,
  text: textOperand,
  time: wallClockOperand,
  clock: timeOfDayOperand
};

const FROM_TABLE = Object.entries(FUNCTIONS).flatMap(
  ([key, { formula }]): [string, Operation][] => {
    if (!formula) return [];
    const [name, readers] = [
      key as ScalarName,
      Object.values(formula.parameters).map(type => OPERAND_READERS[type])
    ];
    const apply: Operation['apply'] = (_, ...fields) => {
      const value = call(name, ...fields.map((field, index) => readers[index](field)));
      const sql = resultOf(name, ['DOUBLE']);
      return sql === 'DOUBLE' ? floatResult(value) : result(sql, value);
    };
    return [[name, scalar(Object.keys(formula.parameters).join(' '), formula.doc, apply)]];
  }
);

const ACROSS_A_ROW: Operations = {
  min: variadic('least', 'The smallest of several values in one row.'),
  max: variadic('greatest', 'The largest of several values in one row.')
};

/** Functions of numbers whose result is in the unit of their first operand. */
const KEEPS_UNIT = /^(abs|round|floor|ceil|bin|quantile|std|rolling_std)$/;

/** The operation, made to give a duration where it is given the count of one. */
function keepingUnit(operation: Operation): Operation {
  const apply: Operation['apply'] = (stages, ...given) => {
    const fields = inFinestUnit(given);
    const found = operation.apply(stages, ...fields.map(field => counting(field, undefined)));
    return counting(found as Field, fields[0].column.perSecond);
  };
  return {
    ...operation,
    apply: (stages, ...given) =>
      (given[0].column.perSecond ? apply : operation.apply)(stages, ...given)
  };
}

/** `min`, `max`, `date` and `elapsed` are here twice, told apart by their number of operands. */
const NAMED: readonly (readonly [string, Operation])[] = [
  ...FROM_TABLE,
  ...[
    NUMBER_FUNCTIONS,
    TEXT_FUNCTIONS,
    TIME_FUNCTIONS,
    DURATION_FUNCTIONS,
    LIST_FUNCTIONS,
    VALUE_FUNCTIONS,
    STATISTICS,
    ACROSS_A_ROW,
    RANK_FUNCTIONS,
    WINDOW_FUNCTIONS
  ].flatMap(Object.entries)
].map(([name, operation]) => [name, KEEPS_UNIT.test(name) ? keepingUnit(operation) : operation]);

/** For completion, help and the manual. */
export const FORMULA_FUNCTIONS = NAMED.map(([name, operation]) => ({
  name,
  usage: usageOf(name, operation),
  doc: operation.doc,
  kind: operation.kind
}));

type Statistic = (...given: Parameters<Operation['apply']>) => Field;

const SYNTAX: Operations = { ...OPERATORS, ...SQL_OPERATIONS };

const ours = (name: string): Operation[] =>
  Object.hasOwn(SYNTAX, name)
    ? [SYNTAX[name]]
    : NAMED.flatMap(([own, each]) => (own === name ? each : []));

/** A statistic's type follows from its operands' types, so it reads no rows. */
export const findStatistic = (name: string, count: number): Statistic =>
  ours(name).find(operation => acceptsCount(operation, count))!.apply as Statistic;

/**
 * Our function of that name. Otherwise DuckDB's, and only then is its catalogue read. `written` is the
 * call's text, for a hint.
 */
export async function findOperation(
  name: string,
  count: number,
  written: string
): Promise<Operation> {
  const candidates = ours(name);
  const found = candidates.find(operation => acceptsCount(operation, count));
  if (found) return found;
  if (candidates.length > 0)
    throw new LiquerError(
      `${name}() cannot take ${count} value(s). Write ${candidates.map(each => usageOf(name, each)).join(' or ')}.`
    );
  const known = await catalogue();
  const theirs = known.admitted.get(name);
  if (theirs) return duckdbOperation(known, theirs);
  if (known.refused.has(name))
    throw new LiquerError(
      `${name}() is not available, since a formula gives only what follows from its values.${hintForRefused(name)}`
    ).withFinding({ code: 'function-refused' });
  const names = [...NAMED.map(([own]) => own), ...known.admitted.keys()];
  throw new LiquerError(
    `Unknown function "${name}".${hintForFunction(name, written, names)}`
  ).withFinding({
    code: 'unknown-function'
  });
}
