// Every plan has a defined row order, but databases keep none through joins, windows and the like.
// So beside its values c0, c1…, each SELECT has sort keys o0, o1…, and only the last one sorts by
// them.
import type { WindowCall } from '../plan/plan';

/** A SELECT of c0, c1… and o0, o1…. */
export interface Ordered {
  readonly text: string;
  /** For each of o0, o1…, what follows it in ORDER BY: empty for ascending. */
  readonly order: readonly string[];
}

/** An expression to order by, and its direction. */
export type Key = readonly [string, string];

export const directionOf = (descending: boolean): string => (descending ? ' DESC NULLS LAST' : '');

export const keysOf = ({ order }: Ordered): Key[] =>
  order.map((direction, index) => [`o${index}`, direction]);

export function orderBy(rows: Ordered): string {
  return rows.order.length > 0
    ? ` ORDER BY ${keysOf(rows)
        .map(key => key.join(''))
        .join(', ')}`
    : '';
}

/** A SELECT of these values as c0, c1…, and these keys as o0, o1…. */
export function orderedSelect(
  values: readonly string[],
  keys: readonly Key[],
  from: string
): Ordered {
  const list = [
    ...values.map((text, index) => `${text} AS c${index}`),
    ...keys.map(([text], index) => `${text} AS o${index}`)
  ];
  return {
    text: `SELECT ${list.join(', ')} FROM ${from}`,
    order: keys.map(([, direction]) => direction)
  };
}

/** A window's OVER clause. `rankedBy` is the SQL of the call's own order, if it has one. */
export function over(
  { order, descending = false, frame }: WindowCall,
  partition: readonly string[],
  input: Ordered,
  rankedBy?: string
): string {
  const within = partition.length > 0 ? `PARTITION BY ${partition.join(', ')}` : '';
  const sorted =
    order === 'rows'
      ? orderBy(input) || ' ORDER BY true'
      : rankedBy
        ? ` ORDER BY ${rankedBy}${directionOf(descending)}`
        : '';
  const start = frame === Infinity ? 'UNBOUNDED' : (frame ?? 1) - 1;
  const rows = frame === undefined ? '' : ` ROWS BETWEEN ${start} PRECEDING AND CURRENT ROW`;
  return `OVER (${(within + sorted + rows).trim()})`;
}
