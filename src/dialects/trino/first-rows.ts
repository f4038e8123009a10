// Pages through a Trino table. It has no order of its own, and sorting it for the first page would
// read all of it. So the first rows are whichever Trino sends first. Later pages are sorted, and
// leave out the first rows by their hashes.
import type { Plan } from '../../plan/plan';
import { inputOf } from '../../plan/walk';
import { columnsOf, type Select } from '../dialect';
import { orderBy } from '../order';
import { wireValueOf, quote } from './types';

export const FIRST_ROWS = 1000;

export type Page = Plan & { kind: 'slice'; count: number };

const isUnsorted = (plan: Plan): boolean =>
  plan.kind === 'filter' || plan.kind === 'project'
    ? isUnsorted(plan.input)
    : plan.kind === 'source';

/** Whether a plan is a small slice of a table's rows, which no step has put in order. */
export const isPage = (plan: Plan): plan is Page =>
  plan.kind === 'slice' && (plan.count ?? Infinity) <= FIRST_ROWS && isUnsorted(plan.input);

/**
 * Whether a step must run here, on the fetched page: sent to Trino as a new statement, it would get
 * other rows.
 */
export function needsPage(plan: Plan): boolean {
  const input = inputOf(plan);
  // Whatever columns are shown, the rows must be the same.
  if (isPage(plan)) return plan.input.kind === 'project';
  return input !== undefined && (isPage(input) || needsPage(input));
}

function hashOf(rows: Select): string {
  const texts = columnsOf(rows).map(column => `CAST(${wireValueOf(column)} AS varchar)`);
  return `to_hex(xxhash64(to_utf8(json_format(CAST(ARRAY[${texts.join(', ')}] AS json)))))`;
}

/** Any `count` rows, sorted among themselves, each with its hash as one more column. */
export function firstRows(rows: Select, count: number): Select {
  const hash = `${hashOf(rows)} AS c${rows.types.length}`;
  return {
    text: `SELECT *, ${hash} FROM (SELECT * FROM (${rows.text}) t LIMIT ${count}) t`,
    types: [...rows.types, 'VARCHAR'],
    order: rows.order
  };
}

/**
 * A page of the rows that are not among the first, whose `hashes` are given. Of identical rows,
 * only as many are left out as were among the first.
 */
export function laterRows(
  rows: Select,
  hashes: readonly string[],
  offset: number,
  count: number
): Select {
  const copies = new Map<string, number>();
  for (const hash of hashes) copies.set(hash, (copies.get(hash) ?? 0) + 1);
  const list = [...copies.keys()].map(quote).join(', ');
  const hashed = `(SELECT *, ${hashOf(rows)} AS h FROM (${rows.text}) t) t`;
  const numbered = `SELECT *, row_number() OVER (PARTITION BY h) AS n FROM ${hashed} WHERE h IN (${list})`;
  const taken = [...copies].map(([hash, number]) => `(${quote(hash)}, ${number})`).join(', ');
  const rest =
    `SELECT *, 0 AS n FROM ${hashed} WHERE h NOT IN (${list}) UNION ALL ` +
    `SELECT t.* FROM (${numbered}) t JOIN (VALUES ${taken}) f(h, n) ON t.h = f.h WHERE t.n > f.n`;
  return {
    ...rows,
    text: `SELECT * FROM (${rest}) t${orderBy(rows)} OFFSET ${offset} LIMIT ${count}`
  };
}
