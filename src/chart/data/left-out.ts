// Finds the rows that cannot be drawn, and words what was left out.
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { measureOf } from '../../dataframe/verbs/bins';
import { aggregatesOf } from '../../dataframe/verbs/group';
import {
  aggregate,
  allOf,
  anyOf,
  binary,
  call,
  cast,
  choose,
  float,
  isMissing,
  literal,
  not,
  withoutNaN,
  type Expression
} from '../../plan/expression';
import { axisOf, limitsOf, type Scale } from '../scale';
import { formatCount } from './values';

const LEFT_OUT = 'Left out';

/** A column that a chart draws. Values that its scale cannot show are left out. */
export interface DrawnColumn {
  readonly field: Field;
  readonly scale?: Scale;
  /** A row whose value here cannot be drawn is kept, as a gap or for another series. */
  readonly isOptional?: boolean;
  /** How the note on such rows starts, as in "No error bar". By default, "Left out". */
  readonly notePrefix?: string;
}

/** For statistics, which must cover every row even if the axis is cropped. */
export const withoutLimits = ({ name, isLog }: Scale): Scale => ({ name, isLog });

/** Each reason to leave a row out, with its test. A test is never NULL, and no row passes two. */
function exclusionsOf({ field, scale }: DrawnColumn): [string, Expression][] {
  const { column, value } = field;
  const axis = axisOf(column);
  const { min, max } = scale ? limitsOf(scale, axis) : {};
  const isFloat = column.type === 'float';
  const missing = isMissing(isFloat ? withoutNaN(cast(value, 'DOUBLE')) : value);
  const faults: [string, Expression][] = [['missing', missing]];
  if (axis.type === 'category') return faults;
  const measure = measureOf(field);
  const isKnown = not(isMissing(measure));
  if (isFloat) faults.push(['infinite', allOf([not(missing), isMissing(measure)])]);
  if (scale?.isLog)
    faults.push(['not positive (log scale)', allOf([isKnown, binary(measure, '<=', float(0))])]);
  const beyond = [
    ...(min === undefined ? [] : [binary(measure, '<', float(min))]),
    ...(max === undefined ? [] : [binary(measure, '>', float(max))])
  ];
  const isOnScale = scale?.isLog ? [binary(measure, '>', float(0))] : [];
  if (beyond.length > 0)
    faults.push(['outside the limits', allOf([isKnown, ...isOnScale, anyOf(beyond)])]);
  return faults;
}

export const isDrawable = (use: DrawnColumn): Expression =>
  not(anyOf(exclusionsOf(use).map(([, test]) => test)));

/** The field, missing where it cannot be drawn. */
export function drawable(use: DrawnColumn): Field {
  const { column, value } = use.field;
  if (exclusionsOf(use).length === 1) return use.field;
  return { column, value: choose(isDrawable(use), value, literal(null, column.sql)) };
}

/** The number that places a value along its axis. */
export function positionOf(field: Field, { isLog }: Scale): Expression {
  return isLog ? call('log10', measureOf(field)) : measureOf(field);
}

/** The rows that can be drawn, their number, and a note on the others. */
export async function drawableRows(
  frame: DataFrame,
  uses: readonly DrawnColumn[]
): Promise<{ rows: DataFrame; count: number; notes: string[] }> {
  const faults = uses.flatMap(use => exclusionsOf(use).map(([why, test]) => ({ use, why, test })));
  const kept = allOf(uses.filter(use => !use.isOptional).map(isDrawable));
  const [all, count, ...counts] = (
    await aggregatesOf(frame, [
      aggregate('count'),
      ...[kept, ...faults.map(fault => fault.test)].map(test => aggregate('count', [], test))
    ])
  ).map(Number);
  const reasons = new Map<string, Set<string>>();
  faults.forEach(({ use: { field, notePrefix = LEFT_OUT }, why }, index) => {
    if (counts[index] === 0) return;
    const rows = `${formatCount(counts[index])} ${counts[index] === 1 ? 'row' : 'rows'}`;
    const reason = `${rows} where ${field.column.name} is ${why}`;
    reasons.set(notePrefix, (reasons.get(notePrefix) ?? new Set<string>()).add(reason));
  });
  const notes = [...reasons].map(([notePrefix, list]) => {
    // One row may have faults in several columns.
    const isTotal =
      list.size > 1 &&
      notePrefix === LEFT_OUT &&
      uses.every(use => use.notePrefix || !use.isOptional);
    return `${notePrefix}: ${[...list].join('; ')}${isTotal ? ` (${formatCount(all - count)} in all)` : ''}.`;
  });
  return {
    rows: count < all ? frame.filter(kept) : frame,
    count,
    notes: all === 0 ? ['There are no rows.'] : notes
  };
}
