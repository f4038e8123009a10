import type { Plan } from '../../plan/plan';
import { keysOf, orderedSelect, type Key, type Ordered } from '../order';
import { quote } from './quoting';

/** An unpivot's rows in any order. If the input has sort keys, they follow one for the column's position. */
export function unpivotInOneScan(
  { labels, width }: Plan & { kind: 'unpivot' },
  input: Ordered
): Ordered {
  const kept = Array.from({ length: width - 2 }, (_, index) => `c${index}`);
  const listed = labels.map((_, index) => `c${kept.length + index} AS '${index + 1}'`);
  const position = 'CAST(position_text AS INTEGER)';
  const keys: Key[] = input.order.length > 0 ? [[position, ''], ...keysOf(input)] : [];
  return orderedSelect(
    [...kept, `[${labels.map(quote).join(', ')}][${position}]`, 'cell'],
    keys,
    `(${input.text}) UNPIVOT INCLUDE NULLS (cell FOR position_text IN (${listed.join(', ')}))`
  );
}
