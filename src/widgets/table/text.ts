// How values are written where room is short.
import type { ColumnInfo } from '../../protocol/outputs';

export function isNumeric({ type }: ColumnInfo): boolean {
  return type === 'integer' || type === 'float' || type === 'decimal';
}

export const hasDate = ({ type }: ColumnInfo): boolean =>
  type === 'date' || type === 'timestamp' || type === 'instant';

/** Whether a column gets a histogram and a range filter, instead of a list of values. */
export const isOrdered = (column: ColumnInfo): boolean =>
  isNumeric(column) || hasDate(column) || column.type === 'time' || column.type === 'duration';

/** The type, with the zone that the column is shown in. */
export const typeLabel = ({ type, zone }: ColumnInfo): string => (zone ? `${type}, ${zone}` : type);

/** A rounded percentage, which is 0% only for none, and 100% only for all. */
export function percent(part: number, whole: number): string {
  const rounded = Math.round((100 * part) / (whole || 1));
  if (part > 0 && rounded === 0) return '<1%';
  return part < whole && rounded === 100 ? '>99%' : `${rounded}%`;
}

/** Rounds a number until it fits, and marks it with ≈. Clipped, it would read as another number. */
export function fitNumber(text: string, fits: (text: string) => boolean, otherwise = '##'): string {
  if (fits(text)) return text;
  const number = Number(text);
  for (let digits = 15; digits > 0 && Number.isFinite(number); digits--) {
    const rounded = Number(number.toPrecision(digits));
    const fitting = [String(rounded), rounded.toExponential()]
      .map(form => `≈${form.replace('e+', 'e')}`)
      .find(fits);
    if (fitting) return fitting;
  }
  return otherwise;
}

/** The ends of a histogram have room for about eight characters each. Both are written alike. */
export function axisLabels(low: string, high: string): string[] {
  const isDated = /^\d{4}-\d\d-\d\d/.test(low);
  if (isDated && low.slice(0, 10) === high.slice(0, 10) && low.length > 10)
    return [low.slice(11, 19), high.slice(11, 19)];
  if (isDated) return [low, high].map(text => text.slice(0, 10));
  // A duration's fraction is left out where its whole seconds tell the ends apart.
  const whole = [low, high].map(text => text.replace(/^(.*:\d\d)\.\d+$/, '$1'));
  if (low.includes(':')) return whole[0] === whole[1] ? [low, high] : whole;
  if (low.length <= 7 && high.length <= 7) return [low, high];
  const rounded = (digits: number): string[] => [low, high].map(text => shortNumber(text, digits));
  // Ends that lie close together need more digits to be told apart.
  return [3, 4, 5].map(rounded).find(([from, to]) => from !== to) ?? rounded(3);
}

function shortNumber(text: string, maximumSignificantDigits: number): string {
  const size = Math.abs(Number(text));
  if (!Number.isFinite(size)) return text;
  const notation = (size > 0 && size < 0.01) || size >= 1e15 ? 'scientific' : 'compact';
  return Number(text).toLocaleString('en', { notation, maximumSignificantDigits });
}

/** JSON with a line for each item. It is not parsed, since that would round long numbers. */
export function indented(json: string): string {
  let depth = 0;
  const line = (): string => `\n${'  '.repeat(Math.max(0, Math.min(depth, 40)))}`;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\[\s*\]|\{\s*\}|[[\]{},:]|\s+/g, token => {
    if (token === '[' || token === '{') return (depth++, token + line());
    if (token === ']' || token === '}') return (depth--, line() + token);
    if (token === ',') return token + line();
    return token === ':' ? ': ' : token.trim();
  });
}
