// Plotly has no axis for durations. Their counts are drawn as numbers, and labelled as 1:30:00.
import type { DataFrame, Field } from '../dataframe/dataframe';
import { inUnit } from '../dataframe/verbs/counts';
import { clockStep, clockText, finestUnit } from '../plan/counts';
import type { Attributes } from '../protocol/figure';

const MAX_TICKS = 8;

/** The frame with the durations among these columns in one unit, so that they can share an axis. */
export function inOneUnit(frame: DataFrame, names: readonly string[]): DataFrame {
  const unit = finestUnit(names.map(name => frame.column(name)));
  if (!unit) return frame;
  return frame.project(
    frame.fields.map(field => (names.includes(field.column.name) ? inUnit(field, unit) : field))
  );
}

/** The unit of an axis, if all its columns are durations. */
export const sharedUnit = (fields: readonly Field[]): number | undefined =>
  fields.every(({ column }) => column.perSecond) ? fields[0]?.column.perSecond : undefined;

/** A count as a label, without the digits that only a float's rounding gives. */
export const durationLabel = (count: unknown, perSecond: number): string =>
  typeof count === 'number' ? clockText(Number(count.toPrecision(15)), perSecond) : '';

/** Ticks at round times, from just below `low` to just above `high`. */
export function durationTicks(
  [low, high]: readonly number[],
  perSecond: number,
  { isLog = false, isNarrow = false } = {}
): Attributes {
  if (!(low <= high)) return {};
  const most = isNarrow ? MAX_TICKS / 2 : MAX_TICKS;
  let tickvals: number[];
  if (isLog && high > 4 * low) {
    const at = (index: number): number => low * (high / low) ** (index / most);
    tickvals = [
      ...new Set(Array.from({ length: most + 1 }, (_, i) => clockStep(at(i), perSecond)))
    ];
  } else {
    const rough = Math.max((high - low) / most || Math.abs(high) / most || 1, perSecond / 1e9);
    const step = clockStep(rough, perSecond);
    const first = Math.floor(low / step);
    tickvals = Array.from(
      { length: Math.ceil(high / step) - first + 1 },
      (_, i) => (first + i) * step
    );
  }
  return { tickvals, ticktext: tickvals.map(count => durationLabel(count, perSecond)) };
}

/** What makes an axis show these values as durations when their marks are hovered over. */
export function durationHover(values: readonly unknown[], perSecond: number): Attributes {
  const digits = Math.max(0, Math.log10(1e6 / perSecond));
  const labels = values
    .filter(value => typeof value === 'number')
    .map(count => count.toFixed(digits))
    // Plotly looks a label up by its own text, which has a true minus sign.
    .map(text => [text.replace('-', '−'), durationLabel(Number(text), perSecond)]);
  return { hoverformat: `.${digits}f`, labelalias: Object.fromEntries(labels) };
}
