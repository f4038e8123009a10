// Windows that DuckDB computes as the rows stream past in their order, with no sort and no copy.
import type { Expression } from '../../plan/expression';
import type { Plan, WindowCall } from '../../plan/plan';
import { partsOf } from '../../plan/walk';
import { expressionSql } from './expressions';

/** DuckDB answers an IN with a longer list by a join, whose threads give their rows in any order. */
const MAX_SCANNED_LIST = 4;

export const losesOrder = (value: Expression): boolean =>
  partsOf(value).some(part => part.kind === 'in' && part.list.length > MAX_SCANNED_LIST);

/** DuckDB's `lag` and `lead` keep one vector of rows, so they stream only within that. */
const MAX_STREAMED_SHIFT = 2000;
const STREAMED_STATISTICS = ['count', 'sum', 'fsum', 'avg', 'favg', 'min', 'max', 'product'];

function streams({ call, order, frame }: WindowCall): boolean {
  const { name, values } = call;
  if (order !== 'rows' || losesOrder(call)) return false;
  if (name === 'row_number') return true;
  if (name === 'lag' || name === 'lead')
    return values[1].kind === 'literal' && Number(values[1].text) <= MAX_STREAMED_SHIFT;
  return frame === Infinity && STREAMED_STATISTICS.includes(name);
}

export function isStreaming({ partition, calls }: Plan & { kind: 'window' }): boolean {
  return partition.length === 0 && calls.every(streams);
}

/** `rows` is the SELECT of the window's input, in order. */
export function streamed({ input, calls }: Plan & { kind: 'window' }, rows: string): string {
  const values = calls.map(({ call, frame }, index) => {
    const bounds = frame === Infinity ? 'ROWS UNBOUNDED PRECEDING' : '';
    return `${expressionSql(call)} OVER (${bounds}) AS c${input.width + index}`;
  });
  return `SELECT *, ${values.join(', ')} FROM (${rows})`;
}
