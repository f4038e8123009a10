import type { Plan } from '../../plan/plan';
import { keysOf, orderedSelect, type Key, type Ordered } from '../order';
import { quote } from './quoting';

/**
 * An unpivot's rows. If the input has sort keys, they follow one for the column's position. With
 * `sorts`, the rows come in that order, and else in any.
 */
export function unpivotInOneScan(
  { labels, width }: Plan & { kind: 'unpivot' },
  input: Ordered,
  sorts = false
): Ordered {
  const kept = Array.from({ length: width - 2 }, (_, index) => `c${index}`);
  const listed = labels.map((_, index) => `c${kept.length + index} AS '${index + 1}'`);
  const keys: Key[] = input.order.length > 0 ? [['place', ''], ...keysOf(input)] : [];
  const place = `CAST(place_text AS ${labels.length < 2 ** 16 ? 'USMALLINT' : 'INTEGER'})`;
  const stacked = `(${input.text}) UNPIVOT INCLUDE NULLS (cell FOR place_text IN (${listed.join(', ')}))`;
  const sorting = sorts ? ` ORDER BY ${keys.map(key => key.join('')).join(', ')}` : '';
  // The labels are looked up after the sort, so that it need not hold them.
  return orderedSelect(
    [...kept, `[${labels.map(quote).join(', ')}][place]`, 'cell'],
    sorts ? [] : keys,
    `(SELECT * EXCLUDE (place_text), ${place} AS place FROM ${stacked}${sorting})`
  );
}
