// Writes a plan over a cluster's tables as one Trino statement. expressions.ts, operators.ts and
// literals.ts write its values, types.ts maps its types, and first-rows.ts pages a table without
// sorting it.
import { asConcat } from '../unpivot';
import { JOINS } from '../duckdb/compiler';
import type { Plan, ExternalTable } from '../../plan/plan';
import { columnsOf, Dialect, selectFrom, type Select } from '../dialect';
import { keysOf, orderBy, type Key } from '../order';
import { ensure } from '../unsupported';
import { Expressions } from './expressions';
import { wireValueOf } from './types';
import { inputOf } from '../../plan/walk';

/** What the statement fails with, rather than send too many rows. */
export const TOO_MANY_ROWS = 'liquer: too many rows';
/** Trino's default limit on a statement is a million characters. */
const MAX_LENGTH = 900_000;

export interface Statement {
  readonly text: string;
  /** Of its columns, as DuckDB names them. */
  readonly types: readonly string[];
}

/** Each table of one cluster, as a SELECT. */
type Tables = Pick<WeakMap<ExternalTable, Select>, 'get'>;

class TrinoDialect extends Dialect {
  constructor(private readonly tables: Tables) {
    super();
  }

  override select(plan: Plan): Select {
    const last = (plan.kind === 'slice' ? plan.offset : 0) + (limitOf(plan) ?? 0);
    ensure(last < 2 ** 31, 'a position past the two billionth row');
    return super.select(plan.kind === 'unpivot' ? asConcat(plan) : plan);
  }

  protected translator(input: Pick<Select, 'types' | 'order'>): Expressions {
    return new Expressions({ text: '', ...input });
  }

  protected selectOther(plan: Plan): Select {
    if (plan.kind === 'join') return this.join(plan);
    if (plan.kind === 'concat') return this.concat(plan.inputs);
    if (plan.kind === 'sample') return this.sample(plan);
    const table = plan.kind === 'source' && this.tables.get(plan.source);
    ensure(table, 'rows from outside the cluster');
    return table;
  }

  private join({ inputs, type, on }: Plan & { kind: 'join' }): Select {
    ensure(type !== 'asof', 'asof_join');
    const [left, right] = inputs.map(input => this.select(input));
    const side = (select: Select, name: string, first: number): { from: string; keys: Key[] } => {
      const columns = select.types.map((_, index) => `c${first + index}`);
      // The constant is missing where the side has no row, which puts those rows last.
      const keys = ['', ...select.order].map((way, index): Key => [`${name}${index}`, way]);
      const names = [keys[0][0], ...columns, ...keys.slice(1).map(([key]) => key)];
      return { from: `(SELECT 0, t.* FROM (${select.text}) t) ${name}(${names.join(', ')})`, keys };
    };
    const [l, r] = [side(left, 'l', 0), side(right, 'r', left.types.length)];
    const both = { types: [...left.types, ...right.types], order: [] };
    if (type === 'semi' || type === 'anti') {
      const matches = `EXISTS (SELECT 1 FROM ${r.from} WHERE ${this.translator(both).of(on).text})`;
      return selectFrom(
        columnsOf(left),
        l.keys,
        `${l.from} WHERE ${type === 'anti' ? 'NOT ' : ''}${matches}`
      );
    }
    return selectFrom(
      columnsOf(both),
      type === 'right' ? [...r.keys, ...l.keys] : [...l.keys, ...r.keys],
      `${l.from} ${JOINS[type]} JOIN ${r.from} ON ${this.translator(both).of(on).text}`
    );
  }

  /**
   * Rows are ordered by their part's number, then by that part's own keys. Parts with the same
   * origin of order share key columns, and the other parts have NULL there.
   */
  private concat(plans: readonly Plan[]): Select {
    const inputs = plans.map(plan => this.select(plan));
    const origins = plans.map(originOfOrder);
    const orders = new Map(origins.map((origin, part) => [origin, keysOf(inputs[part])]));
    const parts = inputs.map((input, part) => {
      const keys = [...orders].flatMap(([origin, own]) =>
        own.map(([key, way]): Key => [origin === origins[part] ? key : 'NULL', way])
      );
      return selectFrom(columnsOf(input), [[String(part), ''], ...keys], `(${input.text}) t`);
    });
    return { ...parts[0], text: parts.map(part => part.text).join(' UNION ALL ') };
  }

  /** Picks rows by a hash of their values. Numbering the rows would bring them all to one worker. */
  private sample({ input, count, seed }: Plan & { kind: 'sample' }): Select {
    const rows = this.select(input);
    const texts = columnsOf(rows).map(column => `CAST(${wireValueOf(column)} AS varchar)`);
    const hash = `xxhash64(to_utf8(concat_ws(',', ARRAY['${seed}', ${texts.join(', ')}])))`;
    const ties = keysOf(rows).map(key => `, ${key.join('')}`);
    const text = `SELECT * FROM (${rows.text}) t ORDER BY ${hash}${ties.join('')} LIMIT ${count}`;
    return { ...rows, text };
  }
}

/** The step or table that gave a plan's rows their order. */
function originOfOrder(plan: Plan): Plan {
  const input = inputOf(plan);
  return input && plan.kind !== 'sort' && plan.kind !== 'group' ? originOfOrder(input) : plan;
}

function limitOf(plan: Plan): number | undefined {
  return plan.kind === 'slice' || plan.kind === 'sample' ? plan.count : undefined;
}

/** The most rows that a plan can give, as far as its steps tell. */
function maxRowsOf(plan: Plan): number {
  if (plan.kind === 'group' && plan.keys.length === 0) return 1;
  if (plan.kind === 'unpivot') return maxRowsOf(plan.input) * plan.labels.length;
  const input = inputOf(plan);
  return Math.min(input ? maxRowsOf(input) : Infinity, limitOf(plan) ?? Infinity);
}

/** The rows, or a failure before any is sent if there are more than `most`. */
function failingAbove(rows: string, most: number): string {
  const counted = `SELECT *, count(*) OVER () AS total FROM (SELECT * FROM (${rows}) t LIMIT ${most + 1}) t`;
  return `SELECT * FROM (${counted}) t WHERE IF(total > ${most}, fail('${TOO_MANY_ROWS}'), true)`;
}

/** One statement for a plan over a cluster's tables. Throws `Unsupported` if there is none. */
export function compile(plan: Plan, tables: Tables, maxRows: number): Statement {
  const select = selectOf(plan, tables);
  const isBounded = maxRowsOf(plan) <= maxRows || maxRows === Infinity;
  return statementOf(isBounded ? select : { ...select, text: failingAbove(select.text, maxRows) });
}

export const selectOf = (plan: Plan, tables: Tables): Select =>
  new TrinoDialect(tables).select(plan);

/** The statement that sends these rows, in order. */
export function statementOf(select: Select): Statement {
  const text = `SELECT ${columnsOf(select).map(wireValueOf).join(', ')} FROM (${select.text}) t${orderBy(select)}`;
  ensure(text.length < MAX_LENGTH, 'the length of its SQL');
  return { text, types: select.types };
}
