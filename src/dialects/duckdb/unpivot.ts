// Two ways to write an unpivot. A branch for each column over the whole table would open the file
// once for each, so that time and memory would grow with the square of the width.
import { at } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { keysOf, orderedSelect, type Key, type Ordered } from '../order';
import { quote } from './quoting';
import { simplified } from './simplify';

type Unpivot = Plan & { kind: 'unpivot' };

/** How many columns `unpivotInOrder` reads in one scan. */
const BLOCK_WIDTH = 50;

const keptColumns = ({ width }: Unpivot): string[] =>
  Array.from({ length: width - 2 }, (_, index) => `c${index}`);

/** The rows in any order. If the input has sort keys, they follow one for the column's position. */
export function unpivotInOneScan(plan: Unpivot, input: Ordered): Ordered {
  const kept = keptColumns(plan);
  const listed = plan.labels.map((_, index) => `c${kept.length + index} AS '${index + 1}'`);
  const position = 'CAST(position_text AS INTEGER)';
  const keys: Key[] = input.order.length > 0 ? [[position, ''], ...keysOf(input)] : [];
  return orderedSelect(
    [...kept, `[${plan.labels.map(quote).join(', ')}][${position}]`, 'cell'],
    keys,
    `(${input.text}) UNPIVOT INCLUDE NULLS (cell FOR position_text IN (${listed.join(', ')}))`
  );
}

/**
 * The rows in their order, with no sort, which would hold every cell with its keys. A block of
 * columns is read once and then given out column by column.
 */
export function unpivotInOrder(plan: Unpivot, select: (input: Plan) => string): string {
  const kept = keptColumns(plan);
  const blocks: string[] = [];
  for (let first = 0; first < plan.labels.length; first += BLOCK_WIDTH) {
    const labels = plan.labels.slice(first, first + BLOCK_WIDTH);
    const values = [
      ...kept.map((_, index) => at(index)),
      ...labels.map((_, index) => at(kept.length + first + index))
    ];
    const block = simplified({ kind: 'project', input: plan.input, values, width: values.length });
    const branches = labels.map(
      (label, index) =>
        orderedSelect([...kept, quote(label), `c${kept.length + index}`], [], 'block').text
    );
    blocks.push(`(WITH block AS MATERIALIZED (${select(block)}) ${branches.join(' UNION ALL ')})`);
  }
  return `SELECT * FROM (${blocks.join(' UNION ALL ')})`;
}
