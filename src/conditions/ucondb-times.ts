// Reads the times that choose a UConDB object's version: `tv`, of validity, and `tr`, of recording.
import { LiquerError } from '../base/errors';
import { DECIMAL_NUMBER } from '../engine/commands/arguments';

const UNIT_SECONDS: Readonly<Record<string, number>> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };
const OFFSET = /^-(\d+(?:\.\d*)?)([smhd]?)$/;
const DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[-+]\d\d(?::?\d\d)?)?)?$/;

function secondsOfDate(text: string): number {
  // A UConDB also takes the American order.
  const iso = text.replace(/^(\d\d)\/(\d\d)\/(\d{4})/, '$3-$1-$2');
  const [, day, time = '00:00', zone = 'Z'] = DATE.exec(iso) ?? [];
  // JavaScript would roll February 30 into March.
  if (!day || !new Date(day).toJSON()?.startsWith(day)) return NaN;
  return Date.parse(`${day}T${time}${zone.length === 3 ? `${zone}:00` : zone}`) / 1000;
}

/** A time as a number, since the server fails on most spellings of a date. Only `tr` may be an offset from now. */
export function secondsOf(name: 'tv' | 'tr', given?: number | Date | string): number | undefined {
  if (given === undefined) return undefined;
  const text = String(given).trim();
  const [, count, unit] = (name === 'tr' && OFFSET.exec(text)) || [];
  let seconds: number;
  if (typeof given === 'object') seconds = given.getTime() / 1000;
  else if (count) seconds = Date.now() / 1000 - Number(count) * UNIT_SECONDS[unit];
  else seconds = DECIMAL_NUMBER.test(text) ? Number(text) : secondsOfDate(text);
  if (Number.isFinite(seconds)) return seconds;
  const offset = name === 'tr' ? ', or an offset such as -2d' : '';
  throw new LiquerError(
    `${name} must be a number or a date such as 2024-01-31T12:00:00${offset}, not "${text}"`
  );
}
