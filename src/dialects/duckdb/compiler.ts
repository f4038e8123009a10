// Turns a plan into one SELECT for DuckDB. DuckDB keeps row order through scans, projections and
// filters, so sort keys (see ../order.ts) are added only under the steps that lose it.
import type { Plan } from '../../plan/plan';
import { columnSizes, MAX_INLINED, sizeOf } from '../../plan/size';
import {
  directionOf,
  keysOf,
  orderBy,
  orderedSelect,
  over,
  type Key,
  type Ordered
} from '../order';
import { asConcat } from '../unpivot';
import { expressionSql, listSql } from './expressions';
import { pruned } from './prune';
import { columnList, quotePath } from './quoting';
import { simplified } from './simplify';
import { isStreaming, losesOrder, streamed } from './streaming';
import { unpivotInOneScan } from './unpivot';
import { firstRows, topCandidates, topCount } from './top-rows';

type Of<Kind> = Extract<Plan, { kind: Kind }>;

export const JOINS = {
  inner: 'INNER',
  left: 'LEFT',
  right: 'RIGHT',
  outer: 'FULL',
  semi: 'SEMI',
  anti: 'ANTI',
  asof: 'ASOF LEFT'
};

const columns = (width: number): string[] => columnList(width).split(', ');

/**
 * A union gives an unpivot's rows in order with no sort. But each branch opens the whole table, so
 * its time grows with the square of the width.
 */
const MAX_UNION_BRANCHES = 256;

/** A plan's rows, in their order. */
export function selectSql(plan: Plan): string {
  return select(simplified(pruned(plan)));
}

/** Where the rows' order does not matter, as under a group, nothing is sorted. */
function select(plan: Plan, inOrder = true): string {
  const all = columnList(plan.width);
  const from = (input: Plan): string => `(${select(input, inOrder)})`;
  const sorted = (): string => {
    const rows = withOrderKeys(plan);
    return `SELECT ${all} FROM (${rows.text})${inOrder ? orderBy(rows) : ''}`;
  };
  switch (plan.kind) {
    case 'table':
    case 'parquet':
      return `SELECT * FROM ${source(plan, inOrder)}`;
    case 'source':
      throw new Error('A source must be fetched before its plan is compiled');
    case 'project': {
      if (inOrder && plan.values.some(losesOrder)) return sorted();
      const rows = storedPage(plan.input) ?? source(plan.input, inOrder);
      return orderedSelect(plan.values.map(expressionSql), [], rows).text;
    }
    case 'filter':
      if (inOrder && losesOrder(plan.test)) return sorted();
      return topCount(plan) ? sorted() : filter(plan, select(plan.input, inOrder));
    case 'sort':
      return inOrder ? sorted() : select(plan.input, false);
    case 'slice':
      return slice(plan);
    case 'group': {
      const grouped = `SELECT ${listSql([...plan.keys, ...plan.aggregates])} FROM ${source(plan.input, false)}`;
      const positions = plan.keys.map((_, index) => index + 1).join(', ');
      const sorting = positions && inOrder ? ` ORDER BY ${positions}` : '';
      return `SELECT * FROM (${grouped} GROUP BY ${positions || '()'}${sorting}) AS g(${all})`;
    }
    case 'window':
      return isStreaming(plan) ? streamed(plan, select(plan.input)) : sorted();
    case 'distinct':
      return sorted();
    case 'join':
      return inOrder
        ? sorted()
        : `SELECT ${all} FROM ${join(plan, withoutOrderKeys(plan.inputs[0]), withoutOrderKeys(plan.inputs[1]))}`;
    case 'explode': {
      const list = `c${plan.index}`;
      const items = `unnest(CASE WHEN len(${list}) > 0 THEN ${list} ELSE [NULL] END)`;
      return orderedSelect(columns(plan.width).with(plan.index, items), [], from(plan.input)).text;
    }
    case 'unpivot':
      if (!inOrder) return unpivotInOneScan(plan, withoutOrderKeys(plan.input)).text;
      if (plan.labels.length <= MAX_UNION_BRANCHES) return selectSql(asConcat(plan));
      return unpivotInOneScan(plan, withOrderKeys(plan.input), true).text;
    case 'sample': {
      const shuffle = `hash(xor(hash(o0), hash(CAST('${plan.seed}' AS BIGINT))))`;
      const picked = `${numbered(plan.input).text} ORDER BY ${shuffle}, o0 LIMIT ${plan.count}`;
      return `SELECT ${all} FROM (${picked}) ORDER BY o0`;
    }
    case 'concat':
      return plan.inputs.map(from).join(' UNION ALL ');
  }
}

/**
 * A FROM clause for a step that names its columns. With `SELECT *`, DuckDB would bind every column
 * of a wide table.
 */
function source(plan: Plan, inOrder: boolean): string {
  // With its schema, so that a user's table called t1 does not stand in for it.
  if (plan.kind === 'table') return `main.${plan.table.name}`;
  return plan.kind === 'parquet' ? parquet(plan) : `(${select(plan, inOrder)})`;
}

/** The hidden column that numbers a stored table's rows from 0. */
function rowIdOf(plan: Plan): string | undefined {
  if (plan.kind === 'table') return 'rowid';
  return plan.kind === 'parquet' && plan.summary ? 'file_row_number' : undefined;
}

/** What follows FROM for a slice of a stored table. Row ids reach it without scanning what comes before. */
function storedPage(plan: Plan): string | undefined {
  if (plan.kind !== 'slice' || plan.count === undefined) return undefined;
  const { input, offset, count } = plan;
  const id = rowIdOf(input);
  if (!id) return undefined;
  // A test of row ids opens each column of every row group, which the first rows do not need.
  const rows =
    offset === 0 ? `LIMIT ${count}` : `WHERE ${id} >= ${offset} AND ${id} < ${offset + count}`;
  return `${source(input, true)} ${rows}`;
}

const withoutOrderKeys = (plan: Plan): Ordered => ({ text: select(plan, false), order: [] });

/** A plan's rows in any order, with the keys that would restore it. A chain of steps then sorts once. */
function withOrderKeys(plan: Plan): Ordered {
  const own = columns(plan.width);
  const [values, scanned] =
    plan.kind === 'project' ? [plan.values.map(expressionSql), plan.input] : [own, plan];
  const id = rowIdOf(scanned);
  if (id) return orderedSelect(values, [[id, '']], source(scanned, false));
  switch (plan.kind) {
    case 'project': {
      const input = withOrderKeys(plan.input);
      return orderedSelect(values, keysOf(input), `(${input.text})`);
    }
    case 'filter': {
      const count = topCount(plan);
      const input = count ? windowed(plan.input as Of<'window'>, count) : withOrderKeys(plan.input);
      return { ...input, text: filter(plan, input.text) };
    }
    case 'sort': {
      const input = withOrderKeys(plan.input);
      const keys = plan.keys.map((key): Key => [
        expressionSql(key.value),
        directionOf(key.descending)
      ]);
      return orderedSelect(own, [...keys, ...keysOf(input)], `(${input.text})`);
    }
    case 'group':
      // The constant is missing where an outer join has no row here, which puts those rows last.
      return orderedSelect(
        own,
        [...plan.keys.map((_, index): Key => [own[index], '']), ['true', '']],
        `(${select(plan, false)})`
      );
    case 'window':
      return isStreaming(plan) ? numbered(plan) : windowed(plan);
    case 'distinct':
      return firstRows(plan, withOrderKeys(plan.input));
    case 'join': {
      const mayRepeat = !['semi', 'anti', 'asof'].includes(plan.type);
      const sides = [
        withOrderKeys(plan.inputs[0]),
        (mayRepeat ? withOrderKeys : withoutOrderKeys)(plan.inputs[1])
      ] as const;
      const [left, right] = sides.map((side, index) =>
        keysOf(side).map(([key, way]): Key => [`${'lr'[index]}.${key}`, way])
      );
      return orderedSelect(
        own,
        plan.type === 'right' ? [...right, ...left] : [...left, ...right],
        join(plan, ...sides)
      );
    }
    case 'unpivot':
      return unpivotInOneScan(plan, withOrderKeys(plan.input));
    default:
      return numbered(plan);
  }
}

/** A plan's rows, with their numbers as the sort key. */
function numbered(plan: Plan): Ordered {
  return { text: `SELECT *, row_number() OVER () AS o0 FROM (${select(plan)})`, order: [''] };
}

/**
 * A window's rows. With `count`, rows that cannot be among the first `count` of their partition may
 * be left out.
 */
function windowed({ input: rows, partition, calls }: Of<'window'>, count?: number): Ordered {
  const input = count ? topCandidates(withOrderKeys(rows), partition, count) : withOrderKeys(rows);
  const values = calls.map(each => {
    const rankedBy = typeof each.order === 'object' ? expressionSql(each.order) : undefined;
    return `${expressionSql(each.call)} ${over(each, partition.map(expressionSql), input, rankedBy)}`;
  });
  return orderedSelect([...columns(rows.width), ...values], keysOf(input), `(${input.text})`);
}

function parquet({ content, width }: Of<'parquet'>): string {
  return `read_parquet(${quotePath(content.path())}, hive_partitioning = false) AS p(${columnList(width)})`;
}

function filter({ input, test }: Of<'filter'>, rows: string): string {
  // DuckDB pushes a filter down by copying into it the formulas of the columns that it reads, which
  // can grow exponentially. It pushes none below an OFFSET.
  const isLarge = sizeOf(test, columnSizes(input)) > MAX_INLINED + 8 * sizeOf(test);
  return `SELECT * FROM (${isLarge ? `SELECT * FROM (${rows}) OFFSET 0` : rows}) WHERE ${expressionSql(test)}`;
}

function join({ inputs, type, on }: Of<'join'>, left: Ordered, right: Ordered): string {
  const names = columnList(inputs[1].width, inputs[0].width);
  return `(${left.text}) AS l ${JOINS[type]} JOIN (${right.text}) AS r(${names}) ON ${expressionSql(on)}`;
}

function slice(plan: Of<'slice'>): string {
  const limit = plan.count === undefined ? '' : ` LIMIT ${plan.count}`;
  return `SELECT * FROM ${storedPage(plan) ?? `(${select(plan.input)})${limit} OFFSET ${plan.offset}`}`;
}
