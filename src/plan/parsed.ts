// Marks the expressions that parse a column's text, so that dataframe/parsed/ can keep their values
// for later statements. The mark leaves no trace in SQL.
import { call, integer, type Expression } from './expression';
import { columnsIn, mapOperands } from './walk';

/** Roughly what a parse costs, where storing its values costs 1. */
const COSTS = { time: 2, json: 4, amount: 16 };

type Call = Extract<Expression, { kind: 'call' }>;

export const isParsed = (node: Expression): node is Call & { name: 'parsed' } =>
  node.kind === 'call' && node.name === 'parsed';

export const withoutMarks = (node: Expression): Expression =>
  isParsed(node) ? node.values[0] : mapOperands(node, withoutMarks);

/**
 * `value` must be missing where its column is, since an outer join may add such rows after it was
 * computed. It is marked only if it reads exactly one column.
 */
export function parsed(kind: keyof typeof COSTS, value: Expression): Expression {
  const isOfOneColumn = new Set(columnsIn(value)).size === 1;
  return isOfOneColumn ? call('parsed', withoutMarks(value), integer(COSTS[kind])) : value;
}

export function costOf(node: Expression): number {
  const cost = isParsed(node) ? node.values[1] : undefined;
  return cost?.kind === 'literal' ? Number(cost.text) : 0;
}
