import { ZONED } from '../../plan/column';
import { ensure } from '../unsupported';
import { isFloat } from '../../plan/sql-types';
import { nameOfType, quote } from './types';

const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d:\d\d)(\.\d+)?)?(?:Z|([-+]\d\d):?(\d\d)?)?$/;

/** A constant in Trino's SQL, read as DuckDB would read its text. */
export function literalOf(text: string | null, type: string): string {
  const name = nameOfType(type);
  if (text === null) return `CAST(NULL AS ${name})`;
  if (type === 'VARCHAR') return quote(text);
  if (isFloat(type)) {
    const number = Number(text.replace(/inf(inity)?/i, 'Infinity'));
    return `${name} ${quote(Object.is(number, -0) ? '-0' : String(number))}`;
  }
  if (type === 'TIME') return `TIME ${quote(text.replace(/^\d:/, '0$&').slice(0, 15))}`;
  if (!type.startsWith('TIMESTAMP')) return `CAST(${quote(text)} AS ${name})`;
  const [, day, time = '00:00:00', fraction = '', hours = '+00', minutes = '00'] =
    MOMENT.exec(text) ?? [];
  ensure(day, `the time ${text}`);
  // DuckDB cuts further digits, where Trino would keep them.
  const digits = fraction.slice(0, type === 'TIMESTAMP_NS' ? 10 : 7);
  return `TIMESTAMP '${day} ${time}${digits}${type === ZONED ? ` ${hours}:${minutes}` : ''}'`;
}
