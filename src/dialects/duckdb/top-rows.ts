// Speeds up "the first few rows of each group". One aggregate finds each group's cut-off on the
// first sort key, and only the rows that reach it are sorted.
import { conjunctsOf, type Expression } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { inputOf, isLeaf } from '../../plan/walk';
import { keysOf, orderBy, orderedSelect, type Ordered } from '../order';
import { expressionSql, listSql } from './expressions';
import { columnList } from './quoting';

const MAX_ROWS = 100;

/** How many rows of each group a filter on `row_number()` can pass, if they are few. */
export function topCount({ input, test }: Plan & { kind: 'filter' }): number | undefined {
  if (input.kind !== 'window' || input.partition.length === 0 || input.calls.length > 1)
    return undefined;
  if (input.calls[0].call.name !== 'row_number' || !isRepeatable(input.input)) return undefined;
  const bounds = conjunctsOf(test).flatMap(node => {
    if (node.kind !== 'binary' || !['<', '<=', '='].includes(node.operator)) return [];
    const [left, right] = node.operands;
    return left.kind === 'column' && left.index === input.width - 1 && right.kind === 'literal'
      ? Number(right.text)
      : [];
  });
  return bounds.find(bound => Number.isInteger(bound) && bound >= 1 && bound <= MAX_ROWS);
}

/**
 * Whether two runs of a plan surely give the same values, as `topCandidates` needs, since it reads
 * its rows twice. A sum of floats, say, may differ in its last digit.
 */
function isRepeatable(plan: Plan): boolean {
  if (plan.kind === 'project' || plan.kind === 'filter' || plan.kind === 'sort')
    return isRepeatable(inputOf(plan)!);
  return isLeaf(plan);
}

/** The rows that can be among the first `count` of their group, going by the first sort key alone. */
export function topCandidates(
  rows: Ordered,
  partition: readonly Expression[],
  count: number
): Ordered {
  const [best, worse] = rows.order[0].includes('DESC') ? ['max', '<'] : ['min', '>'];
  const keys = partition.map(expressionSql);
  const named = keys.map((key, index) => `${key} AS k${index}`).join(', ');
  const bound = count === 1 ? `${best}(o0)` : `${best}(o0, ${count})[${count}]`;
  const bounds = `SELECT ${named}, ${bound} AS bound FROM (${rows.text}) GROUP BY ${keys.map((_, index) => index + 1).join(', ')}`;
  const on = keys.map((key, index) => `${key} IS NOT DISTINCT FROM k${index}`).join(' AND ');
  const loses = `coalesce(o0 ${worse} bound, o0 IS NULL AND bound IS NOT NULL)`;
  return {
    ...rows,
    text: `SELECT r.* FROM (${rows.text}) AS r JOIN (${bounds}) ON ${on} WHERE NOT ${loses}`
  };
}

/** The first of `rows` for each value of the keys. */
export function firstRows(
  { input, keys, width }: Plan & { kind: 'distinct' },
  rows: Ordered
): Ordered {
  const mayReadTwice = isRepeatable(input);
  // A lone sort key is a row number. Grouping by the keys finds it without moving the other columns.
  if (mayReadTwice && rows.order.length === 1) {
    const keyed = orderedSelect(keys.map(expressionSql), keysOf(rows), `(${rows.text})`);
    const firsts = `SELECT min(o0) FROM (${keyed.text}) GROUP BY ${columnList(keys.length)}`;
    return { ...rows, text: `SELECT * FROM (${rows.text}) WHERE o0 IN (${firsts})` };
  }
  // If every column is a key, most rows are the first of their kind, so ruling some out does not pay.
  const { text } = mayReadTwice && keys.length < width ? topCandidates(rows, keys, 1) : rows;
  const isFirst = `row_number() OVER (PARTITION BY ${listSql(keys)}${orderBy(rows)}) = 1`;
  return { ...rows, text: `SELECT * FROM (${text}) QUALIFY ${isFirst}` };
}
