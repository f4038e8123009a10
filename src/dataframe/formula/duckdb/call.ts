// One of DuckDB's functions as an operation of formulas.
import { LiquerError } from '../../../base/errors';
import { at, builtin, type Expression } from '../../../plan/expression';
import { isSignatureMismatch, withoutErrorKind, type DatabaseError } from '../../database-errors';
import type { Field } from '../../dataframe';
import { wrongType } from '../../findings';
import { constantOf, isNull, requireConstant, result } from '../operands';
import type { Operation } from '../operation';
import { onClockOf } from '../spans';
import type { Stages } from '../stages';
import { fitted, typeOf } from './binding';
import { overloadsFor, type Catalogue, type DuckDBFunction } from './catalogue';
import { signaturesOf, typeName } from './help';
import { hasZone, readsClock, typesAt, waysToPass } from './operands';
import { checkWrittenSizes, withSizeLimit } from './sizes';
import { aggregatesOf, templateOf } from './statistics';

export function duckdbOperation(known: Catalogue, fn: DuckDBFunction): Operation {
  return {
    kind: fn.kind,
    parameters: ['values…?'],
    doc: '',
    apply: (stages, ...given) => callOf(known, fn, stages, given)
  };
}

const usageOf = (fn: DuckDBFunction): string => `Write ${signaturesOf(fn).join(' or ')}.`;

/** Stands for the rows' order while a statistic is bound. */
const ANY_ORDER = result('BIGINT', at(0));

async function callOf(
  known: Catalogue,
  fn: DuckDBFunction,
  stages: Stages,
  given: readonly Field[]
): Promise<Field> {
  if (overloadsFor(fn, given.length).length === 0)
    throw new LiquerError(`${fn.name}() cannot take ${given.length} value(s). ${usageOf(fn)}`);
  checkWrittenSizes(fn.name, given);
  if (/^(list_|array_)?aggr(egate)?$/.test(fn.name)) checkNamedStatistic(known, given);
  const build = (values: readonly Expression[], order: () => Expression): Expression =>
    fn.kind === 'scalar'
      ? builtin(templateOf(fn.name, values.length), ...values)
      : aggregatesOf(known, fn, values, order);
  const refusals: DatabaseError[] = [];
  for (const operands of await waysToPass(stages, fn, given)) {
    const sql = await typeOf([...operands, ANY_ORDER], values =>
      build(values.slice(0, -1), () => values.at(-1)!)
    );
    if (typeof sql !== 'string') {
      refusals.push(sql);
      continue;
    }
    const passed = operands.map(({ value }) => value);
    const values = await withSizeLimit(fn.name, passed, sql);
    const value = build(values, () => stages.rowOrder());
    const zoned = sql === 'TIMESTAMP' && readsClock(fn, given) && given.find(hasZone);
    return zoned ? onClockOf(zoned, value) : fitted(value, sql, operands);
  }
  throw refusal(fn, given, refusals);
}

/** `list_aggregate(list, 'sum')` calls a statistic by its name, and that call has the same rules. */
function checkNamedStatistic(known: Catalogue, [list, named, ...rest]: readonly Field[]): void {
  const name = requireConstant(named, "a statistic such as 'sum'").toLowerCase();
  if (known.admitted.get(name)?.kind !== 'statistic')
    throw new LiquerError(`'${name}' is not one of DuckDB's statistics that a formula may call`);
  checkWrittenSizes(name, [list, ...rest]);
}

function refusal(
  fn: DuckDBFunction,
  given: readonly Field[],
  errors: readonly DatabaseError[]
): LiquerError {
  const usage = usageOf(fn);
  // Such as a bad pattern, which DuckDB looks at only once the types fit.
  const other = errors.find(error => !isSignatureMismatch(error.message));
  const types = given
    .map(field =>
      isNull(field)
        ? 'null'
        : field.column.type === 'other'
          ? typeName(field.column.sql)
          : field.column.type
    )
    .join(', ');
  const cause = other
    ? `${fn.name}(): ${withoutErrorKind(other.message)
        .split('\n')[0]
        .replace(/\.?\s*$/, '.')}`
    : `${fn.name}() cannot take (${types}).`;
  for (const [index, field] of given.entries()) {
    const taken = typesAt(fn, given.length, index).join();
    if (other || field.column.type !== 'text' || constantOf(field) !== undefined) continue;
    const step = /DOUBLE|INT\b|INTEGER/.test(taken)
      ? 'to_number'
      : /DATE|TIME/.test(taken) && 'to_date';
    if (step && !/VARCHAR|ANY/.test(taken))
      return new LiquerError(
        `${cause} "${field.column.name}" is text, so put ${step} before this step. ${usage}`
      ).withFinding(wrongType(field.column, step));
  }
  return new LiquerError(`${cause} ${usage}`).withFinding({ code: 'wrong-type' });
}
