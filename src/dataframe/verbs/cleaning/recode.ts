// Replaces whole values. An old value is matched as `eq` would match it.
import { WordError } from '../../../base/errors';
import { listSql } from '../../../dialects/duckdb/expressions';
import { DECIMAL_NUMBER, readDate } from '../../../engine/commands/arguments';
import {
  columnOf,
  isHeldAsText,
  isNumeric,
  isTemporal,
  isTimeOrDuration,
  scaleOf,
  WIDE_INTEGER,
  ZONED,
  type Column
} from '../../../plan/column';
import { enumOf, isEnum, labelsOf } from '../../../plan/enums';
import {
  anyOf,
  asText,
  binary,
  call,
  cast,
  choose,
  FALSE,
  integer,
  isMissing,
  literal,
  withoutNegativeZero,
  type Expression
} from '../../../plan/expression';
import { fromWallClock, meaning } from '../../../plan/meaning';
import {
  hasIsoOffset,
  IN_FILES,
  withIsoOffset,
  withIsoSeconds
} from '../../../plan/time-spellings';
import { SILENT, type Log } from '../../../runtime/log';
import { execute } from '../../database';
import type { DataFrame, Field } from '../../dataframe';
import { Stages } from '../../formula/stages';
import { commonType, convertTo, losslessType } from '../common-type';
import { alternativesOf, equals, equalsAny, parseTimeOrDuration } from '../compare';

/** Up to this many pairs are tested in turn, which any database can do. More are looked up. */
const MAX_TESTED_PAIRS = 24;

interface Pair {
  readonly old: string;
  /** Empty for a missing value. */
  readonly text: string;
  readonly test: Expression;
}

/** `words` are old and new values in turn. Each value is replaced once, by the first pair that fits. */
export async function recode(
  frame: DataFrame,
  names: readonly string[],
  words: readonly string[],
  log: Log
): Promise<DataFrame> {
  await refuseAssignments(frame, names, words);
  const { fields } = frame;
  const stages = new Stages(frame, SILENT);
  for (const name of names) {
    const field = frame.field(name);
    // Among several columns, a value is expected not to suit them all.
    const pairs = pairsFor(field, words, names.length > 1 ? SILENT : log);
    if (pairs.length === 0) continue;
    if (isTemporal(field.column)) await checkDays(field.column, pairs);
    const { column, kept, values } = await inOneType(frame, field, pairs);
    let value: Expression;
    if (pairs.length <= MAX_TESTED_PAIRS) {
      value = pairs.reduceRight((rest, { test }, index) => choose(test, values[index], rest), kept);
    } else {
      const position = stages.reusable(await positionAmong(pairs), 1);
      const found = call('list_extract', call('list_value', ...values), position);
      value = choose(isMissing(position), kept, found);
    }
    fields[frame.indexOf(name)] = {
      column,
      value: isEnum(column.sql) ? cast(value, column.sql) : value
    };
  }
  return stages.frame.project(fields);
}

/** `M=Male F=Female`, as dplyr has it, would be one pair that silently matches nothing. */
async function refuseAssignments(
  frame: DataFrame,
  names: readonly string[],
  words: readonly string[]
): Promise<void> {
  if (!words.every(word => /.=./.test(word))) return;
  const tests = names.map(name => equalsAny(frame.field(name), words, SILENT));
  if ((await frame.filter(anyOf(tests)).slice(0, 1).count()) === 0)
    throw new WordError('Write an old and a new value as two words, with no "=".', words[0]);
}

/** A new value such as 30 February is a slip, and no wish to make the column text. */
async function checkDays(column: Column, pairs: readonly Pair[]): Promise<void> {
  const texts = pairs.map(pair => pair.text);
  const spelt = texts.filter(text => isSpeltAsFile(column, text));
  const days = spelt.map(text =>
    call('try_strptime', literal(text), literal(column.spelt!.format))
  );
  const found = days.length > 0 ? await valuesOf(days) : [];
  const wrong =
    spelt.find((_, index) => found[index] === null) ??
    texts.find(text => /^\d{4}-\d\d-\d\d$/.test(text) && !readDate(text));
  if (wrong) throw new WordError(`There is no such day as ${wrong}.`, wrong);
}

const isSpeltAsFile = ({ spelt }: Column, text: string): boolean =>
  spelt !== undefined && new RegExp(`^(?:${spelt.pattern})$`, 'i').test(text);

async function valuesOf(constants: readonly Expression[]): Promise<unknown[]> {
  return (await execute(`SELECT unnest([${listSql(constants)}])`)).flat();
}

/** The pairs whose old value the column could hold. */
function pairsFor(field: Field, words: readonly string[], log: Log): Pair[] {
  const pairs = new Map<string, Pair>();
  for (let index = 0; index < words.length; index += 2) {
    const [old, text] = [words[index], words[index + 1]];
    const test = equals(field, old, log);
    const key = JSON.stringify(test);
    const earlier = pairs.get(key);
    if (earlier && earlier.text !== text)
      throw new WordError(`"${old}" cannot become both "${earlier.text}" and "${text}".`, old);
    if (test !== FALSE) pairs.set(key, { old, text, test });
  }
  return [...pairs.values()];
}

/**
 * The result's column, and in its type the values that stay and each pair's new one. A category's
 * values are given as text.
 */
async function inOneType(
  frame: DataFrame,
  field: Field,
  pairs: readonly Pair[]
): Promise<{ column: Column; kept: Expression; values: Expression[] }> {
  const { name, sql, type } = field.column;
  const texts = [...new Set(pairs.map(pair => pair.text))].filter(text => text !== '');
  const constants = new Map(texts.map(text => [text, constantFor(field.column, text)]));
  const given = [...constants.values()];
  if (type === 'text' || given.includes(undefined)) {
    const labels = isEnum(sql) ? recodedLabels(labelsOf(sql), pairs) : [];
    return {
      column: columnOf(name, labels.length > 0 ? enumOf(labels) : 'VARCHAR'),
      kept: asText(field.value, field.column),
      values: pairs.map(({ text }) => literal(text || null))
    };
  }
  const types = [...new Map(given.map(each => [JSON.stringify(each!.column), each!])).values()];
  const parts = [field, ...types];
  const common = commonType(
    name,
    parts.map(part => part.column)
  );
  const mayRound = type === 'integer' && common.type === 'float';
  const column = mayRound
    ? await losslessType(
        name,
        parts.map(part => ({ frame, field: part }))
      )
    : common;
  return {
    column,
    kept: convertTo(field, column),
    values: pairs.map(({ text }) =>
      text === '' ? literal(null, column.sql) : convertTo(constants.get(text)!, column)
    )
  };
}

/** A new label takes the place of the first that becomes it. One for missing values comes last. */
function recodedLabels(labels: readonly string[], pairs: readonly Pair[]): string[] {
  const changes = new Map(pairs.map(({ old, text }) => [old.normalize(), text]));
  const changed = labels.map(label => changes.get(label.normalize()) ?? label);
  return [...new Set([...changed, ...changes.values()])].filter(label => label !== '');
}

/** A new value in the column's type, or in a wider one of its kind. Undefined if it can only be text. */
function constantFor(column: Column, text: string): Field | undefined {
  if (isNumeric(column)) return numberFor(column, text);
  if (isTemporal(column)) return momentFor(column, text);
  if (column.type === 'boolean' && /^(true|false)$/i.test(text))
    return { column, value: literal(text.toLowerCase(), 'BOOLEAN') };
  if (column.type === 'instant' && new RegExp(`^${IN_FILES.instant}$`).test(text))
    return { column, value: literal(text) };
  const span = isTimeOrDuration(column) ? parseTimeOrDuration(text, column) : undefined;
  if (span?.column.type !== column.type) return undefined;
  return isHeldAsText(column) ? span : { column, value: meaning(span.value, span.column) };
}

function numberFor(column: Column, text: string): Field | undefined {
  // As in a file, a leading zero marks a code.
  if (!DECIMAL_NUMBER.test(text) || /^[-+]?0\d/.test(text) || !Number.isFinite(Number(text)))
    return undefined;
  const [, whole, fraction = ''] = /^[-+]?(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  const scale = scaleOf(column);
  const isExact = whole !== undefined && fraction.length <= scale && whole.length + scale <= 38;
  const exact =
    scale > 0 ? `DECIMAL(38,${scale})` : isExact && whole.length > 18 ? WIDE_INTEGER : 'BIGINT';
  const sql = column.type === 'float' ? column.sql : isExact ? exact : 'DOUBLE';
  return {
    column: { ...columnOf(column.name, sql), perSecond: column.perSecond },
    value: literal(text, sql)
  };
}

function momentFor(column: Column, text: string): Field | undefined {
  const { name, sql, spelt, zone, format } = column;
  const iso = withIsoSeconds(withIsoOffset(text));
  if (!readDate(iso)) {
    if (!spelt || !isSpeltAsFile(column, text)) return undefined;
    return { column, value: cast(call('strptime', literal(text), literal(spelt.format)), sql) };
  }
  if (sql === 'DATE' && iso.includes(':')) return momentFor(columnOf(name, 'TIMESTAMP'), text);
  const local = zone ? fromWallClock(literal(iso, 'TIMESTAMP'), column) : literal(iso, sql);
  // The way in which the file wrote its times may have no room for the new one's seconds.
  const isShown = !iso.includes('.') && (format?.includes('%S') || !/:\d\d:(?!00)/.test(iso));
  return {
    column: isShown ? column : { ...column, format: undefined },
    value: hasIsoOffset(iso) ? cast(literal(iso, ZONED), sql) : local
  };
}

/**
 * The number of the first pair whose test passes, from 1. Tests of one value against constants
 * become a single cast to an enum, for which DuckDB has a hash table. Unlike a join, it keeps the
 * rows' order, so a page of them costs only itself.
 */
async function positionAmong(pairs: readonly Pair[]): Promise<Expression> {
  const lookups = new Map<string, { value: Expression; sql: string; keys: Expression[] }>();
  const numbers = new Map<Expression, number>();
  const positions: Expression[] = [];
  pairs.forEach(({ test }, index) => {
    for (const each of alternativesOf(test)) {
      const [value, key] = each.kind === 'binary' && each.operator === '=' ? each.operands : [];
      // An enum's labels cannot hold NUL.
      if (key?.kind !== 'literal' || key.text?.includes('\0')) {
        positions.push(choose(each, integer(index + 1), literal(null, 'BIGINT')));
        continue;
      }
      const id = JSON.stringify([value, key.sql]);
      if (!lookups.has(id)) lookups.set(id, { value, sql: key.sql, keys: [] });
      const own = { ...key };
      lookups.get(id)!.keys.push(own);
      numbers.set(own, index + 1);
    }
  });
  for (const { value, sql, keys } of lookups.values()) {
    // DuckDB spells both sides, so that 5.0 and 5 are one label.
    const spelt = (part: Expression): Expression =>
      cast(withoutNegativeZero(cast(part, sql, true), columnOf('', sql)), 'VARCHAR');
    const texts = await valuesOf(keys.map(spelt));
    const labels = new Map(
      keys.map((key, index) => [texts[index] as string, numbers.get(key)!] as const).reverse()
    );
    const code = call('enum_code', cast(spelt(value), enumOf([...labels.keys()]), true));
    const listed = call('list_value', ...[...labels.values()].map(integer));
    positions.push(call('list_extract', listed, binary(code, '+', integer(1))));
  }
  return call('least', ...positions);
}
