import { isNumeric, ZONED, type Column } from '../../plan/column';
import type { Histogram } from '../../protocol/summaries';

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
  // Bins are in UTC, but a filter reads a bare date in the column's own zone. So such a column gets
  // full timestamps.
  const hasOwnZone = column.type === 'instant' || column.zone !== undefined;
  if (width % DAY === 0 && !hasOwnZone)
    return each(
      true,
      edge => dayText(edge * width),
      edge => dayText(edge * width - DAY)
    );
  const zone = hasOwnZone || column.sql === ZONED ? 'Z' : '';
  return each(false, edge => iso(edge * width).replace(/(:00)?\.000Z$|Z$/, zone));
}
