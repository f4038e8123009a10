// Converts the values in a Query Engine's reply to the text that DuckDB casts to each column's
// type.
import type { Column } from '../../plan/column';

type Cell = string | null;

const ROW_FIELD = /(?:"((?:[^"\\]|""|\\.)*)"|([^,"]*))[,)]/gsy;
const ARRAY_PART = /"((?:[^"\\]|\\.)*)"|[^{},]+|[{},]/gs;
const BRACKETS: Readonly<Record<string, string>> = { '{': '[', '}': ']', ',': ', ', NULL: 'null' };

/** The fields of a PostgreSQL composite value, such as `(1,"a b",)`. */
export function fieldsOfRow(text: string, types: readonly string[]): Cell[] {
  return [...text.slice(1).matchAll(ROW_FIELD)].map(([, quoted, bare], index) => {
    const field = quoted?.replace(/"(")|\\(.)/gs, '$1$2') ?? (bare || null);
    return field && types[index]?.endsWith('[]') ? arrayAsJson(field, types[index]) : field;
  });
}

/** A PostgreSQL array such as `{1,NULL}`, as JSON. */
function arrayAsJson(text: string, type: string): string {
  const isNumeric = /^(smallint|integer|bigint|real|double precision|numeric)\b/.test(type);
  const itemOf = (item: string): string => {
    if (type === 'boolean[]') return String(item === 't');
    return /^jsonb?\[/.test(type) || (isNumeric && /\d$/.test(item)) ? item : JSON.stringify(item);
  };
  return text.slice(text.indexOf('{')).replace(ARRAY_PART, (part, quoted?: string) => {
    if (quoted !== undefined) return itemOf(quoted.replace(/\\(.)/gs, '$1'));
    return Object.hasOwn(BRACKETS, part) ? BRACKETS[part] : itemOf(part);
  });
}

export function cellOf(text: Cell, column: Column, type: string): Cell {
  if (text === null || column.type === 'text') return text;
  // Older services write nothing for a missing value.
  if (text === '' || (text === 'NaN' && column.sql.startsWith('DECIMAL'))) return null;
  return type === 'money' ? amountOf(text) : text;
}

/**
 * A plain number from money such as `-$1,000.00` or `1.000,00 €`. In `1.000` the point could mark
 * decimals or thousands, so that is given a suffix which makes its cast fail.
 */
function amountOf(text: string): string {
  const cents = /[.,](\d\d)\D*$/.exec(text);
  if (!cents && /\d\.\d/.test(text)) return `${text} (money)`;
  const whole = text.slice(0, cents?.index).replace(/\D/g, '');
  return `${/[-(]/.test(text) ? '-' : ''}${whole}.${cents?.[1] ?? '00'}`;
}
