import { LiquerError, WordError } from '../../base/errors';
import { DECIMAL_NUMBER } from '../../engine/commands/arguments';
import {
  columnOf,
  isMeasurable,
  isMoment,
  isNumeric,
  isSpan,
  uniqueNames,
  ZONED,
  type Column
} from '../../plan/column';
import {
  aggregate,
  allOf,
  at,
  binary,
  call,
  cast,
  choose,
  literal,
  type Expression
} from '../../plan/expression';
import type { JoinType, Plan } from '../../plan/plan';
import { SILENT, type Log } from '../../runtime/log';
import { DataFrame, type Field } from '../dataframe';
import { Stages } from '../formula/stages';
import { convertTo, losslessType, commonType, normalizeTimes } from './common-type';
import { warnOfManyToMany } from './many-to-many';
import { namesOf, splitAtSign } from './names';
import { compare, parseTimeOrDuration } from './compare';
import { calendarInterval, hasManySpellings, microseconds } from '../../plan/meaning';
import { inFinestUnit } from './counts';

/**
 * A pair of key columns, both converted to the type of `column`. `right` takes the position at
 * which the right table's columns start.
 */
interface JoinKey {
  readonly leftIndex: number;
  readonly rightIndex: number;
  readonly column: Column;
  readonly left: Expression;
  readonly right: (offset: number) => Expression;
}

/**
 * Join on keys, each `shop`, or `dest=iata` where the names differ. For `asof`, the first is the
 * time. Rows keep the left's order; missing keys match nothing; a right column whose name is taken
 * gets `_right`. For `asof`, a match that is older than `within` is none.
 */
export async function join(
  left: DataFrame,
  right: DataFrame,
  how: JoinType | 'cross',
  words: readonly string[],
  log: Log = SILENT,
  within?: string
): Promise<DataFrame> {
  const keys: JoinKey[] = [];
  const type = how === 'cross' ? 'inner' : how;
  const named = words.flatMap(word => keysIn(left, right, word));
  for (const word of named.length > 0 || how === 'cross' ? named : sharedNames(left, right, log))
    keys.push(await keyOf(left, right, word, type === 'asof' && keys.length === 0, log));
  const offset = left.plan.width;
  const on = allOf(
    keys.map((key, index) =>
      binary(key.left, type === 'asof' && index === 0 ? '>=' : '=', key.right(offset))
    )
  );
  const inputs = [left.plan, type === 'asof' ? lastOfEach(right, keys) : right.plan] as const;
  if (type === 'semi' || type === 'anti')
    return left.derive({ kind: 'join', inputs, type, on, width: offset });

  if (type !== 'asof' && keys.length > 0)
    await warnOfManyToMany(
      { frame: left, keys: keys.map(key => ({ column: key.column, value: key.left })) },
      { frame: right, keys: keys.map(key => ({ column: key.column, value: key.right(0) })) },
      log
    );

  const { fields } = left;
  // A row that only the right table has takes its key from there.
  for (const key of type === 'right' || type === 'outer' ? keys : []) {
    const sides = [
      fields[key.leftIndex],
      { column: right.columns[key.rightIndex], value: at(offset + key.rightIndex) }
    ];
    // Values that were matched by their meaning keep their spelling.
    const ownType = commonType(
      key.column.name,
      sides.map(side => side.column)
    );
    const [column, ...values] = hasManySpellings(ownType)
      ? [ownType, ...sides.map(side => convertTo(side, ownType))]
      : [key.column, key.left, key.right(offset)];
    fields[key.leftIndex] = { column, value: call('coalesce', ...values) };
  }
  const rightKeys = new Set(keys.map(key => key.rightIndex));
  const time = keys[0];
  const recent =
    within === undefined ? undefined : isWithin(time.column, time.left, time.right(offset), within);
  const added = right.columns
    .map((column, index) => {
      const value = at(offset + index);
      return { column, value: recent ? choose(recent, value, literal(null, column.sql)) : value };
    })
    .filter((_, index) => !rightKeys.has(index));
  const wanted = added.map(({ column: { name } }) => (left.has(name) ? `${name}_right` : name));
  const names = uniqueNames([...left.columns.map(column => column.name), ...wanted]).slice(offset);
  added.forEach(({ column, value }, index) =>
    fields.push({ column: { ...column, name: names[index] }, value })
  );
  const joined: Plan = { kind: 'join', inputs, type, on, width: offset + right.plan.width };
  return new DataFrame(joined, [...left.columns, ...right.columns]).project(fields);
}

/** The keys that a word stands for. Ranges, patterns and kinds are of the left table's columns. */
function keysIn(left: DataFrame, right: DataFrame, word: string): string[] {
  const sides = splitAtSign(word, '=', name => left.has(name));
  if (sides && left.has(sides[0]) && right.has(sides[1])) return [word];
  return namesOf(left, [word], { isKept: text => text.includes('=') || !/^@|[:*]/.test(text) });
}

function sharedNames(left: DataFrame, right: DataFrame, log: Log): string[] {
  const names = right.columns.map(column => column.name).filter(name => left.has(name));
  if (names.length === 0)
    throw new LiquerError(
      'The two dataframes have no column name in common. Name the keys, as in dest=iata, or use cross_join.'
    ).withFinding({ code: 'no-shared-columns' });
  log.warn(`Joined on ${names.join(', ')}, which both tables have. Name the keys to choose them.`, {
    code: 'keys-guessed'
  });
  return names;
}

async function keyOf(
  left: DataFrame,
  right: DataFrame,
  word: string,
  isTime: boolean,
  log: Log
): Promise<JoinKey> {
  const sides = left.has(word) ? undefined : splitAtSign(word, '=', name => left.has(name));
  if (sides?.includes('')) throw new LiquerError('Write a key with no spaces, as in dest=iata');
  const [leftName, rightName] = sides ?? [word, word];
  const [leftIndex, rightIndex] = [
    left.indexOf(leftName, 'the input'),
    right.indexOf(rightName, 'the other table')
  ];
  const sidesAt = (offset: number): Field[] =>
    normalizeTimes(
      inFinestUnit([
        { column: left.columns[leftIndex], value: at(leftIndex) },
        { column: right.columns[rightIndex], value: at(offset + rightIndex) }
      ])
    );
  const [a, b] = sidesAt(0);
  const column = await losslessType(a.column.name, [
    { frame: left, field: a },
    { frame: right, field: b }
  ]);
  const types =
    a.column.type === b.column.type
      ? undefined
      : `${a.column.type} in one table and ${b.column.type} in the other`;
  if (isTime && !isMeasurable(column))
    throw new LiquerError(
      `asof_join needs times or numbers, but "${word}" is ${types ?? column.type}`
    ).withFinding({ code: 'wrong-type', column: leftName });
  if (column.type === 'text' && types)
    log.warn(
      `The key "${word}" is ${types}, so it was matched as text, in which 5 is neither 5.0 nor 005.`,
      { code: 'key-matched-as-text', column: leftName }
    );
  const columns = [left.columns[leftIndex], right.columns[rightIndex]];
  if (
    columns.some(each => each.type === 'instant') &&
    column.sql === ZONED &&
    a.column.sql !== b.column.sql
  )
    log.warn(
      `The key "${word}" has offsets in only one table. The other's times were taken as UTC.`,
      { code: 'key-taken-as-utc', column: leftName }
    );
  const rightAt = (offset: number): Expression => convertTo(sidesAt(offset)[1], column);
  return { leftIndex, rightIndex, column, left: convertTo(a, column), right: rightAt };
}

/** Whether `earlier` lies at most so far before `time`. Both have the column's type. */
function isWithin(column: Column, time: Expression, earlier: Expression, text: string): Expression {
  const span = parseTimeOrDuration(text, columnOf('', 'INTERVAL'));
  const isPeriod = span?.column.type === 'duration' && (isMoment(column) || isSpan(column));
  const isNumber = isNumeric(column) && DECIMAL_NUMBER.test(text);
  if (!(isPeriod || isNumber) || /(^| )-/.test(text)) {
    const wanted = isNumeric(column) ? 'a number' : 'a duration such as "10 minutes" or "3 days"';
    throw new WordError(
      `"${column.name}" is ${column.type}, so within must be ${wanted}, and not negative.`,
      `within=${text}`
    );
  }
  if (isMoment(column)) {
    const period = calendarInterval(span!.value, span!.column);
    const [to, from] = [time, earlier].map(value => cast(value, 'TIMESTAMP'));
    return binary(from, '>=', call('subtract_interval', to, period));
  }
  // Counts are widened, since the difference of two may not fit their type.
  const [to, from] = [time, earlier].map(value => {
    if (!isNumeric(column)) return microseconds(value, column);
    return column.type === 'integer' ? cast(value, 'HUGEINT') : value;
  });
  const age = binary(to, '-', from);
  return isNumeric(column)
    ? compare({ column, value: age }, '<=', text)
    : binary(age, '<=', microseconds(span!.value, span!.column));
}

/**
 * For `asof`: keep only the last of the rows that have the same time and keys, so that the match is
 * repeatable.
 */
function lastOfEach(frame: DataFrame, keys: readonly JoinKey[]): Plan {
  const stages = new Stages(frame, SILENT);
  stages.partition = keys.map(key => key.right(0));
  const number = stages.window({ call: aggregate('row_number'), order: 'rows' });
  const isLast = binary(number, '=', stages.window({ call: aggregate('count') }));
  return stages.frame.filter(isLast).project(frame.fields).plan;
}
