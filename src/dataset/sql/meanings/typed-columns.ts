// Converts columns that are held as text into DuckDB's own times, lists and structures for a user's
// SQL, and gives the result's values their spelling back.
import { DataFrame, type Field } from '../../../dataframe/dataframe';
import { groupAll } from '../../../dataframe/verbs/group';
import { columnOf, isHeldAsText, ZONED, type Column } from '../../../plan/column';
import { isEnum } from '../../../plan/enums';
import {
  aggregate,
  asText,
  at,
  binary,
  call,
  isNested,
  type Expression
} from '../../../plan/expression';
import { hasManySpellings, meaning, meaningColumn } from '../../../plan/meaning';
import type { Plan } from '../../../plan/plan';
import type { Log } from '../../../runtime/log';
import type { Node } from '../syntax';
import { namesComparedWithConstants, originOf, usedColumnsIn } from './uses';
import { nestedValue } from '../../../dataframe/nested-json';

/** A column of an input that the statement sees converted, or whose time zone it must heed. */
export interface TypedColumn {
  readonly frame: DataFrame;
  readonly index: number;
  readonly column: Column;
  /** Its value, from the frame's columns. */
  readonly value: Expression;
}

/** The columns that a statement must see in another type than they are held in. */
export async function typedColumnsOf(
  frames: Iterable<DataFrame>,
  roots: readonly Node[],
  log: Log
): Promise<TypedColumn[]> {
  const isUsed = usedColumnsIn(roots);
  const compared = namesComparedWithConstants(roots);
  const typed: TypedColumn[] = [];
  for (const frame of frames) {
    for (const [index, column] of frame.columns.entries()) {
      if (isEnum(column.sql) && compared.has(column.name.toLowerCase()))
        log.warn(
          `"${column.name}" has ordered categories, but SQL compares it with a text letter by letter. Use IN, or the step filter, which follows their order.`,
          { code: 'categories-compared-as-text', column: column.name }
        );
      const isNative = column.type !== 'json' && !hasManySpellings(column) && !column.zone;
      if (isNative || !isUsed(column)) continue;
      const value =
        column.type === 'json' ? await nestedValue(frame, index, log) : meaning(at(index), column);
      if (value) typed.push({ frame, index, column, value });
    }
  }
  return typed;
}

/** A frame's values, with its typed columns in place. */
export function typedValues(frame: DataFrame, typed: readonly TypedColumn[]): Expression[] {
  const own = typed.filter(each => each.frame === frame);
  return frame.fields.map(
    ({ value }, index) => own.find(each => each.index === index)?.value ?? value
  );
}

/** A plan of a frame's rows, with its typed columns in place. */
export function withTypes(input: Plan, frame: DataFrame, typed: readonly TypedColumn[]): Plan {
  if (!typed.some(each => each.frame === frame)) return input;
  return { kind: 'project', input, values: typedValues(frame, typed), width: input.width };
}

/**
 * The zone to run the statement in: that of its zoned columns, if all have the same and it is a
 * name. DuckDB takes no offset such as +05:30 for a session's zone.
 */
export function zoneOf(typed: readonly TypedColumn[]): string | undefined {
  const zones = new Set(typed.flatMap(({ column }) => column.zone ?? []));
  const [zone] = zones;
  return zones.size === 1 && !/^[-+]/.test(zone) ? zone : undefined;
}

/** For each of a result's columns, the typed column whose values it holds, if any. */
export function originsOf(
  columns: readonly Column[],
  root: Node,
  typed: readonly TypedColumn[]
): (TypedColumn | undefined)[] {
  return columns.map((result, index) =>
    typed.find(
      ({ column }) =>
        column.name.toLowerCase() === originOf(root, index, result.name) &&
        (column.type === 'json' ? isNested(result) : meaningColumn(column).sql === result.sql)
    )
  );
}

/** A result's column with the type, format and zone of its origin. */
export function restoredColumn(result: Column, origin: TypedColumn | undefined): Column {
  const { column } = origin ?? {};
  return column && (isHeldAsText(column) || result.sql === ZONED)
    ? { ...column, name: result.name }
    : result;
}

/**
 * Writes the result's values as their origins did, by joining each column with its origin's
 * spellings. A value that the origin spells in two ways, or lacks, gets DuckDB's spelling.
 */
export async function restoreSpellings(
  result: DataFrame,
  origins: readonly (TypedColumn | undefined)[]
): Promise<DataFrame> {
  let rows = result;
  const fields = result.fields.map(({ column, value }, index): Field => {
    const origin = origins[index];
    const restored = restoredColumn(column, origin);
    if (!origin || !isHeldAsText(restored)) return { column: restored, value };
    if (restored.type === 'json') return { column: restored, value: asText(value, column) };
    const offset = rows.plan.width;
    const spellings = spellingsOf(origin);
    const on = binary(value, '=', at(offset));
    rows = new DataFrame(
      { kind: 'join', type: 'left', inputs: [rows.plan, spellings.plan], on, width: offset + 3 },
      [...rows.columns, ...spellings.columns]
    );
    return { column: restored, value: call('coalesce', at(offset + 1), asText(value, column)) };
  });
  return origins.some(origin => origin && isHeldAsText(origin.column))
    ? rows.project(fields).materialize()
    : result.derive(
        result.plan,
        fields.map(field => field.column)
      );
}

/** Each value that has one spelling, with its least and greatest spelling, which are thus the same. */
function spellingsOf({ frame, index, column }: TypedColumn): DataFrame {
  const key = { column: meaningColumn(column), value: meaning(at(index), column) };
  const ends = (['min', 'max'] as const).map(name => ({
    column: columnOf(`${column.name} ${name}`, 'VARCHAR'),
    value: aggregate(name, [at(index)])
  }));
  return groupAll(frame, [key], ends).filter(binary(at(1), '=', at(2)));
}
