// Marks are what we know of a column that Parquet and Arrow have no type for, such as that its text
// holds times of day. They are stored as JSON in the file's metadata, under one key.
import { isHeldAsText, type Column, ZONED } from '../plan/column';
import type { Log } from '../runtime/log';
import { isEnum, labelsOf } from '../plan/enums';
import { hasManySpellings } from '../plan/meaning';

export const MARKS_KEY = 'liquer';
const MARKS_FORMAT = 1;
const TYPES_HELD_AS_TEXT = ['instant', 'time', 'duration', 'json'];

export type Marks = Partial<Pick<Column, 'type' | 'zone' | 'perSecond' | 'hasMinutesFirst'>>;

/** The JSON to store for these columns, or undefined if none has marks. */
export function serializeMarks(columns: readonly Column[]): string | undefined {
  const noted = columns.flatMap(column => {
    const { name, type, zone, perSecond, hasMinutesFirst } = column;
    const labels = isEnum(column.sql) ? labelsOf(column.sql) : undefined;
    return hasManySpellings(column) || type === 'json' || zone || perSecond || labels
      ? { name, type, zone, perSecond, hasMinutesFirst, labels }
      : [];
  });
  return noted.length > 0 ? JSON.stringify({ format: MARKS_FORMAT, columns: noted }) : undefined;
}

/** By column name. JSON that is damaged, or of another version, is ignored. */
function parseMarks(note: string | undefined): Map<string, Marks & { labels?: unknown }> {
  try {
    const { format, columns } = JSON.parse(note ?? '{}');
    return new Map(format === MARKS_FORMAT ? columns.map((each: Column) => [each.name, each]) : []);
  } catch {
    return new Map();
  }
}

export function applyStoredMarks(note: string | undefined, columns: readonly Column[]): Column[] {
  const byName = parseMarks(note);
  return columns.map(column => applyMarks(column, byName.get(column.name)));
}

/** The labels of the columns that were saved as enums, by column name. */
export function storedLabels(note: string | undefined): Map<string, string[]> {
  return new Map(
    [...parseMarks(note)].flatMap(([name, { labels }]) =>
      Array.isArray(labels) ? [[name, labels.map(String)]] : []
    )
  );
}

/** Apply only the marks that suit the column's type, since another program may have changed it. */
export function applyMarks(
  column: Column,
  { type, zone, perSecond, hasMinutesFirst }: Marks = {}
): Column {
  if (isHeldAsText(column) && type && TYPES_HELD_AS_TEXT.includes(type))
    return { ...column, type, ...(hasMinutesFirst === true && { hasMinutesFirst }) };
  if (column.sql === 'BIGINT' && [1, 1e3, 1e6, 1e9].includes(perSecond!))
    return { ...column, perSecond };
  return column.sql === ZONED && isNonUtcZone(zone) ? { ...column, zone } : column;
}

/** A zone or offset that exists, and is not UTC. */
function isNonUtcZone(zone: unknown): zone is string {
  if (typeof zone !== 'string' || /^((Etc\/)?(UTC|GMT)|Z|[-+]00:00)$/i.test(zone)) return false;
  try {
    return (
      /^[-+]\d\d:\d\d$/.test(zone) || Boolean(new Intl.DateTimeFormat('en', { timeZone: zone }))
    );
  } catch {
    return false;
  }
}

const UNITS: Readonly<Record<number, string>> = {
  1: 'seconds',
  1e3: 'milliseconds',
  1e6: 'microseconds',
  1e9: 'nanoseconds'
};

/** Log the zones and units that a column's values do not show. */
export function remarkOnMarks(columns: readonly Column[], log: Log): void {
  for (const { name, zone, perSecond } of columns) {
    if (zone)
      log.info(`Column "${name}" has the days and hours of ${zone}. CSV and JSON get it in UTC.`);
    if (perSecond) log.info(`Column "${name}" holds durations, as counts of ${UNITS[perSecond]}.`);
  }
}
