import { isNumeric, ZONED, type Column } from '../../plan/column';
import type { Histogram } from '../../protocol/summaries';
import { clockText } from '../../plan/counts';

const DAY = 86_400_000;
const HOUR = 3_600_000;

const iso = (ms: number): string => new Date(ms).toJSON() ?? '';
const dayText = (ms: number): string => iso(ms).split('T')[0];

function durationText(ms: number): string {
  const size = Math.abs(ms);
  const hours = String(Math.floor(size / HOUR)).padStart(2, '0');
  const rest = iso(size % HOUR).slice(13, -1);
  return `${ms < 0 ? '-' : ''}${hours}${rest.replace('.000', '')}`;
}

/** A time on a zone's clock, with the offset, since the end of summer time repeats an hour. */
function zonedText(ms: number, zone: string): string {
  const named = (): string =>
    new Date(ms).toLocaleString('en', { timeZone: zone, timeZoneName: 'longOffset' });
  const [offset, sign, hours, minutes] =
    /([-+])(\d\d):(\d\d)$/.exec(/^[-+]/.test(zone) ? zone : named()) ?? [];
  const shift = offset ? Number(`${sign}60000`) * (60 * Number(hours) + Number(minutes)) : 0;
  return iso(ms + shift).replace(/(:00)?\.000Z$|Z$/, offset ?? 'Z');
}

/** Whether bins of this width, in milliseconds, hold whole days. */
export const isWholeDays = (width: number): boolean => width % DAY === 0;

/**
 * The bounds of a histogram's bins as text, such that a filter with them keeps exactly a bin's
 * rows. `isClosed` says that `to` is the bin's last value, and not the next bin's first.
 */
export function boundsOf(
  column: Column,
  { start, width, count }: { start: number; width: number; count: number }
): Pick<Histogram, 'bins' | 'isClosed'> {
  const first = Math.ceil(start / width - 0.25);
  const each = (
    isClosed: boolean,
    from: (edge: number) => string | undefined,
    to = from
  ): Pick<Histogram, 'bins' | 'isClosed'> => ({
    isClosed,
    bins: Array.from({ length: count }, (_, bin) => ({
      from: from(first + bin)!,
      to: to(first + bin + 1)
    }))
  });
  const { perSecond, zone } = column;
  if (perSecond) {
    const nanoseconds = BigInt(Math.round(width * (1e9 / perSecond)));
    return each(false, edge => clockText(BigInt(edge) * nanoseconds, 1e9));
  }
  if (column.type === 'integer') {
    const whole = (edge: number): bigint => BigInt(edge) * BigInt(width);
    return each(
      true,
      edge => String(whole(edge)),
      edge => String(whole(edge) - 1n)
    );
  }
  if (isNumeric(column)) return each(false, edge => String(Number((edge * width).toPrecision(15))));
  if (column.type === 'duration') return each(false, edge => durationText(edge * width));
  if (column.type === 'time')
    return each(false, edge => (edge * width < DAY ? durationText(edge * width) : undefined));
  if (zone) return each(false, edge => zonedText(edge * width, zone));
  // Bins are in UTC, but a filter reads a bare date as the day that an instant was written with. So
  // such a column gets full timestamps.
  const isInstant = column.type === 'instant';
  if (isWholeDays(width) && !isInstant)
    return each(
      true,
      edge => dayText(edge * width),
      edge => dayText(edge * width - DAY)
    );
  const suffix = isInstant || column.sql === ZONED ? 'Z' : '';
  return each(false, edge => iso(edge * width).replace(/(:00)?\.000Z$|Z$/, suffix));
}
