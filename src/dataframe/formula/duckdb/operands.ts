// Turns our values into what DuckDB's functions expect. Times that are held as text are parsed, and
// types that a file or our arithmetic chose for the user are changed to those that a function takes.
import { readDate } from '../../../engine/commands/arguments';
import { columnOf, isMoment, ZONED } from '../../../plan/column';
import { asText, builtin, call, cast, isNested, literal } from '../../../plan/expression';
import { calendarInterval, meaning, meaningColumn, wallClock } from '../../../plan/meaning';
import { SILENT } from '../../../runtime/log';
import type { Field } from '../../dataframe';
import { columnFor, kindsOf } from '../../nested/kinds';
import { jsonIn } from '../../nested/values';
import { asInterval } from '../../verbs/compare';
import { inFinestUnit } from '../../verbs/counts';
import { collectionKindsIn, itemsIn } from '../lists';
import { booleanAsInteger, constantOf, isNull, result, timeOperand } from '../operands';
import type { Stages } from '../stages';
import { overloadsFor, type DuckDBFunction } from './catalogue';

/** The types that a function takes at one position. Those of a macro are not known. */
export const typesAt = (fn: DuckDBFunction, count: number, index: number): string[] =>
  overloadsFor(fn, count).flatMap(({ types, rest }) => types[index] ?? rest ?? []);

export const hasZone = ({ column }: Field): boolean => column.type === 'instant' || !!column.zone;

const DAY_OR_LONGER = /^(day|week|month|quarter|year)s?$/i;
const ABOUT_UTC = /^(epoch|timezone)|%[zZ]/;

/**
 * DuckDB would take days and hours in UTC, where ours are those of a time's own zone or offset. So
 * a function of the calendar is given the local time. One that measures time gets the instants.
 */
export function readsClock(fn: DuckDBFunction, operands: readonly Field[]): boolean {
  const words = [fn.name, ...operands.flatMap(operand => constantOf(operand) ?? [])];
  return (
    fn.kind === 'scalar' &&
    fn.overloads.some(({ types }) => types.includes('TIMESTAMP')) &&
    !words.some(word => ABOUT_UTC.test(word)) &&
    (operands.filter(hasZone).length === 1 || words.some(word => DAY_OR_LONGER.test(word)))
  );
}

/** What a value means, in one of DuckDB's own types. */
export function meant(field: Field, onClock: boolean): Field {
  const { column, value } = field;
  if (isNull(field)) return result('"NULL"', builtin('(NULL)'));
  if (onClock && hasZone(field)) return result('TIMESTAMP', wallClock(value, column));
  if (column.perSecond) return result('INTERVAL', asInterval(field));
  if (column.type === 'duration') return result('INTERVAL', calendarInterval(value, column));
  // Beside its lists and objects, such a column may hold plain text.
  if (column.type === 'json')
    return result('JSON', call('coalesce', call('parse_json', value), call('to_json', value)));
  return { column: meaningColumn(column), value: meaning(value, column) };
}

/** A column of JSON lists as one of DuckDB's lists. Undefined if it holds only objects. */
async function asList(stages: Stages, field: Field): Promise<Field | undefined> {
  const kinds = await kindsOf(stages.frame, itemsIn(field), true);
  if (kinds.size === 0 && (await collectionKindsIn(stages, field)).join() === 'object')
    return undefined;
  const { type, sql } = columnFor('', kinds, SILENT);
  if (type === 'json') return result('JSON[]', itemsIn(field));
  const texts = call('json_extract_string', jsonIn(field, '['), literal('$[*]'));
  const list = `${type === 'instant' ? ZONED : sql}[]`;
  return result(list, cast(texts, list));
}

/**
 * DuckDB never narrows a type by itself, and would take our exact integers for decimals. So an
 * integer is offered in each of these in turn.
 */
const INTEGER_TYPES = ['HUGEINT', 'BIGINT', 'INTEGER'];

function narrowed(field: Field, sql: string): Field {
  const { column, value } = field;
  const constant = constantOf(field);
  if (column.type === 'float' && constant && sql === 'INTEGER')
    return result('FLOAT', literal(constant, 'FLOAT'));
  if (column.type !== 'integer') return field;
  if (Math.abs(Number(constant)) < 2 ** 31) return result('INTEGER', literal(constant!, 'INTEGER'));
  const isWide = column.sql.startsWith('DECIMAL');
  return isWide || sql === 'INTEGER' ? result(sql, cast(value, sql)) : field;
}

/** The ways to pass these operands, the most faithful first. */
export async function waysToPass(
  stages: Stages,
  fn: DuckDBFunction,
  given: readonly Field[]
): Promise<Field[][]> {
  const takes = (index: number, type: RegExp): boolean =>
    typesAt(fn, given.length, index).some(sql => type.test(sql));
  const onClock = readsClock(fn, given);
  const meanings: Field[] = [];
  for (const [index, field] of given.entries()) {
    const wantsList = /^(list|array)_/.test(fn.name) || takes(index, /\]$/);
    const isList = field.column.type === 'json' && fn.kind === 'scalar' && wantsList;
    const isDate =
      readDate(constantOf(field) ?? '') &&
      takes(index, /^(DATE|TIME)/) &&
      !takes(index, /^VARCHAR$/);
    meanings.push(
      (isList && (await asList(stages, field))) ||
        meant(isDate && field.column.type === 'text' ? timeOperand(field) : field, onClock)
    );
  }
  // As in our own functions, a test counts as 1 or 0, a duration's count is a number, and any value
  // may stand for its text.
  const numbers = inFinestUnit(given).map((field, index) =>
    field.column.perSecond || (field.column.type === 'boolean' && !constantOf(field))
      ? booleanAsInteger({ ...field, column: columnOf(field.column.name, field.column.sql) })
      : meanings[index]
  );
  // `concat` takes any type, but should join the texts that `||` would.
  const joins = fn.name.startsWith('concat');
  // A macro does not say what it takes, but one of text, such as `split_part`, takes that first.
  const takesText = (index: number): boolean =>
    joins || takes(index, /^VARCHAR$/) || (index === 0 && fn.overloads[0].definition !== null);
  const texts = given.map(({ column, value }, index) => {
    if (value.kind === 'literal' || isNested(column) || !takesText(index)) return meanings[index];
    // The reader may have made dates already of the text that the pattern was written for.
    const format = /strptime$/.test(fn.name) && isMoment(column) && column.spelt?.format;
    return result('VARCHAR', asText(value, format ? { ...column, format } : column));
  });
  const ways = joins ? [texts] : [meanings, numbers, texts];
  return ways.flatMap(fields =>
    INTEGER_TYPES.map(sql => fields.map(field => narrowed(field, sql)))
  );
}
