import { LiquerError } from '../base/errors';
import { isMoment, isNumeric, type Column } from '../plan/column';
import { secondsOfClock } from '../plan/counts';

/** What the user asked of an axis. */
export interface Scale {
  /** Which axis it is on the screen: x is the horizontal one. */
  readonly name: 'x' | 'y';
  readonly title?: string;
  readonly min?: string;
  readonly max?: string;
  readonly isLog?: boolean;
}

/** What an axis is like, given the column on it. */
export interface Axis {
  readonly title: string;
  readonly type: 'linear' | 'date' | 'category';
  /** It holds whole numbers or whole days, so no tick belongs between them. */
  readonly isWhole?: boolean;
  /** It holds counts of a duration, with this many units in a second. */
  readonly perSecond?: number;
  readonly categories?: readonly Value[];
  /** Its first category is at the top. */
  readonly isReversed?: boolean;
}

/** A value as Plotly takes it. Text is escaped, and a time is text. */
export type Value = number | string | null;

export const COUNT_AXIS: Axis = { title: 'count', type: 'linear', isWhole: true };

export function axisOf(column: Column): Axis {
  return {
    title: column.name,
    type: isNumeric(column) ? 'linear' : isMoment(column) ? 'date' : 'category',
    isWhole: column.type === 'integer' || column.type === 'date',
    perSecond: column.perSecond
  };
}

/** Milliseconds since 1970. A time without a zone is in UTC. */
export function timeOf(value: unknown): number {
  const text = String(value).replace(' ', 'T');
  return Date.parse(/T[\d:.]*$/.test(text) ? `${text}Z` : text);
}

/** A number, or milliseconds, as a value on an axis. */
export function valueAt(number: number, { type }: Axis): Value {
  return type === 'date'
    ? new Date(Math.round(number)).toISOString().slice(0, -1)
    : Number(number.toPrecision(15));
}

/** A scale's limits as numbers or milliseconds. It fails if the scale does not suit the axis. */
export function limitsOf(scale: Scale, axis: Axis): { min?: number; max?: number } {
  const holds = `the ${scale.name} axis holds ${axis.type === 'date' ? 'dates' : 'categories'}${axis.title && ` ("${axis.title}")`}`;
  if (scale.isLog && axis.type !== 'linear')
    throw new LiquerError(`A log scale needs numbers, but ${holds}`);
  const [min, max] = (['min', 'max'] as const).map(end => {
    const [option, text] = [scale.name + end, scale[end]];
    if (text === undefined) return undefined;
    if (axis.type === 'category')
      throw new LiquerError(`The option ${option} needs numbers or dates, but ${holds}`);
    const seconds = axis.perSecond && secondsOfClock(text);
    const given = seconds ? Number(seconds) * axis.perSecond! : text.trim() ? Number(text) : NaN;
    const limit = axis.type === 'date' ? dateLimit(text) : given;
    if (Number.isFinite(limit) && !(scale.isLog && limit <= 0)) return limit;
    const number = scale.isLog ? 'a positive number on a log scale' : 'a number';
    throw new LiquerError(
      `The option ${option} must be ${axis.type === 'date' ? 'a date such as 2024-01-31' : number}, not "${text}"`
    );
  });
  if (min !== undefined && max !== undefined && min >= max)
    throw new LiquerError(`The option ${scale.name}min must be less than ${scale.name}max`);
  return { min, max };
}

function dateLimit(text: string): number {
  const day = /^\d{4}(-\d\d){0,2}(?=$|[ T]\d\d:\d\d)/.exec(text)?.[0];
  // JavaScript would read 30 February as a day in March.
  return day && new Date(day).toJSON()?.startsWith(day) ? timeOf(text) : NaN;
}
