// A reply's values, as the text that a column of their type is read from.
import type { Column } from '../../plan/column';

type Cell = string | null;

const ROW_FIELD = /(?:"((?:[^"\\]|""|\\.)*)"|([^,"]*))[,)]/gsy;
const ARRAY_PART = /"((?:[^"\\]|\\.)*)"|[^{},]+|[{},]/gs;
const BRACKETS: Readonly<Record<string, string>> = { '{': '[', '}': ']', ',': ', ', NULL: 'null' };

/** The values of a row that PostgreSQL wrote as one, such as `(1,"a b",)`. */
export function fieldsOfRow(text: string, types: readonly string[]): Cell[] {
  return [...text.slice(1).matchAll(ROW_FIELD)].map(([, quoted, bare], index) => {
    const field = quoted?.replace(/"(")|\\(.)/gs, '$1$2') ?? (bare || null);
    return field && types[index]?.endsWith('[]') ? arrayAsJson(field, types[index]) : field;
  });
}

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

/** From `-$1,000.00` or `1.000,00 €`. Three digits after a point could be either, and stay an error. */
function amountOf(text: string): string {
  const cents = /[.,](\d\d)\D*$/.exec(text);
  if (!cents && /\d\.\d/.test(text)) return `${text} (money)`;
  const whole = text.slice(0, cents?.index).replace(/\D/g, '');
  return `${/[-(]/.test(text) ? '-' : ''}${whole}.${cents?.[1] ?? '00'}`;
}
