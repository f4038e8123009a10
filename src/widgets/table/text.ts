// How values are written where room is short.
import type { ColumnInfo } from '../../protocol/outputs';

export function isNumeric({ type }: ColumnInfo): boolean {
  return type === 'integer' || type === 'float' || type === 'decimal';
}

export const isMoment = ({ type }: ColumnInfo): boolean =>
  type === 'date' || type === 'timestamp' || type === 'instant';

export const isOrdered = (column: ColumnInfo): boolean =>
  isNumeric(column) || isMoment(column) || column.type === 'time' || column.type === 'duration';

/** Never 0% for some, nor 100% for not all. */
export function percent(part: number, whole: number): string {
  const rounded = Math.round((100 * part) / (whole || 1));
  if (part > 0 && rounded === 0) return '<1%';
  return part < whole && rounded === 100 ? '>99%' : `${rounded}%`;
}

/** A number that does not fit is rounded, and says so. Cut short, it would read as another. */
export function fitNumber(text: string, fits: (text: string) => boolean): string {
  if (fits(text)) return text;
  const number = Number(text);
  for (let digits = 15; digits > 0 && Number.isFinite(number); digits--) {
    const rounded = Number(number.toPrecision(digits));
    const fitting = [String(rounded), rounded.toExponential()]
      .map(form => `≈${form.replace('e+', 'e')}`)
      .find(fits);
    if (fitting) return fitting;
  }
  return '##';
}

/** The ends of a histogram have room for about eight characters each. */
export function axisLabels(low: string, high: string): string[] {
  const isDated = /^\d{4}-\d\d-\d\d/.test(low);
  if (isDated && low.slice(0, 10) === high.slice(0, 10) && low.length > 10)
    return [low.slice(11, 19), high.slice(11, 19)];
  return [low, high].map(text => {
    if (isDated) return text.slice(0, 10);
    const size = Math.abs(Number(text));
    return text.length > 7 && Number.isFinite(size)
      ? Number(text).toLocaleString('en', {
          notation: size < 0.01 || size >= 1e15 ? 'scientific' : 'compact',
          maximumSignificantDigits: 3
        })
      : text;
  });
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
