// A duration of Parquet, Arrow or pandas is a count of some unit, held in a column of numbers whose
// `perSecond` says which. It compares and adds with a plain number as that count. Arithmetic keeps
// the unit, so a mean is a count too, though a float.
import type { Column } from './column';
import type { Operator } from './expression';

type Counted = Pick<Column, 'perSecond'>;

/** The units in a second of the finest of these durations, or undefined if none is a count. */
export const finestUnit = (columns: readonly Counted[]): number | undefined =>
  Math.max(0, ...columns.map(column => column.perSecond ?? 0)) || undefined;

/** From a nanosecond to a week. */
const UNIT_SECONDS = [1e-9, 1e-6, 1e-3, 1, 60, 3600, 86_400, 604_800];

/**
 * The unit of the result of arithmetic, where one side or both are counts of the same unit. Undefined
 * for a plain number. `constant` is the value of the side that is no count, if that is written out.
 */
export function unitAfter(
  { perSecond: left }: Counted,
  operator: Operator,
  { perSecond: right }: Counted,
  constant = NaN
): number | undefined {
  const unit = left ?? right;
  if (!unit || !/^[-+%*/]$/.test(operator)) return undefined;
  if (operator !== '*' && operator !== '/') return unit;
  if (right && (left || operator === '/')) return undefined;
  // Microseconds / 1000000 is how a query asks for seconds, and not for a millionth of the time.
  const seconds = (operator === '/' ? constant : 1 / constant) / unit;
  const isConversion =
    constant !== 1 && UNIT_SECONDS.some(each => Math.abs(seconds / each - 1) < 1e-9);
  return isConversion ? undefined : unit;
}

/** A count as `1:30:00` or `-0:00:00.25`, to the nanosecond. `shownText` is the same in SQL. */
export function clockText(count: number | bigint, perSecond: number): string {
  const scale = 1e9 / perSecond;
  const whole = typeof count === 'bigint' ? count : BigInt(Math.trunc(count));
  const fraction = typeof count === 'bigint' ? 0 : Math.round((count % 1) * scale);
  const signed = whole * BigInt(scale) + BigInt(fraction);
  const size = signed < 0n ? -signed : signed;
  const seconds = size / 1_000_000_000n;
  const padded = (part: bigint, digits: number): string => String(part).padStart(digits, '0');
  const rest = `.${padded(size % 1_000_000_000n, 9)}`.replace(/\.?0*$/, '');
  return `${signed < 0n ? '-' : ''}${seconds / 3600n}:${padded((seconds / 60n) % 60n, 2)}:${padded(seconds % 60n, 2)}${rest}`;
}

/** The seconds that a text such as `1:30:00.5` stands for, as exact decimal text. */
export function secondsOfClock(text: string): string | undefined {
  const [, sign, hours, minutes, seconds, fraction = ''] =
    /^(-?)(\d+):([0-5]\d):([0-5]\d)(\.\d+)?$/.exec(text) ?? [];
  return hours && `${sign}${BigInt(hours) * 3600n + BigInt(60 * +minutes + +seconds)}${fraction}`;
}

/** In seconds, from one to a day. */
const CLOCK_STEPS = [
  ...[1, 60].flatMap(unit => [1, 2, 5, 10, 15, 30].map(step => step * unit)),
  ...[1, 2, 3, 6, 12, 24].map(hours => hours * 3600)
];

/** The least step from `rough` on that is round on a clock, such as 15 minutes. Both are counts. */
export function clockStep(rough: number, perSecond: number): number {
  const onClock = rough > perSecond && CLOCK_STEPS.find(step => step * perSecond >= rough);
  if (onClock) return onClock * perSecond;
  const unit = rough > perSecond ? 86_400 * perSecond : 1;
  const power = 10 ** Math.floor(Math.log10(rough / unit));
  const steps = [1, 2, 5, 10].map(step => unit * Number((step * power).toPrecision(1)));
  return steps.find(step => step >= rough)!;
}
