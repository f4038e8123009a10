// Keeps parsed values in hidden tables. A copy has all the rows of a plan, its `base`, in their
// order, with the parsed values and the plain columns that one statement read. It takes the base's
// place in a statement, so the scan stays parallel, which a positional join with the base is not.
// Plans never change, so a copy cannot go stale, and it is freed with its base.
import { selectSql } from '../../dialects/duckdb/compiler';
import { expressionSql } from '../../dialects/duckdb/expressions';
import { aggregate, type Expression } from '../../plan/expression';
import { costOf, isParsed, withoutMarks } from '../../plan/parsed';
import type { Plan } from '../../plan/plan';
import { storedRowsOf } from '../../plan/properties';
import { inputOf, inputsOf, isLeaf } from '../../plan/walk';
import { currentScope } from '../../runtime/scope';
import { BYTES_PER_CELL, execute, memoryLimitInBytes, Table } from '../database';

/** Fewer rows are parsed in about the time that it takes to make a table. */
const MIN_ROWS = 20_000;
const MAX_BYTES = 512e6;
/** What it costs to read and store a plain column, in the units of `costOf`. */
const COLUMN_COST = 2;

/** The room for all copies together. DuckDB counts them against its memory limit, and can spill them. */
const budget = async (): Promise<number> => Math.min(MAX_BYTES, (await memoryLimitInBytes()) / 4);

interface Copy {
  readonly table: Table;
  /** The SQL of each column's value, in terms of the base's columns. */
  readonly keys: readonly string[];
}

/** How much of a base a statement parses. */
export interface Demand {
  /** Whether it may stop after a few rows. */
  readonly isLimited?: boolean;
  /** A plan with as many rows as it parses, if a step drops rows before that. */
  readonly remaining?: Plan;
}

interface Holdings {
  readonly copies: Set<Copy>;
  /** How many statements have parsed a set of values since it was last copied. */
  readonly uses: Map<string, number>;
  rows?: number;
}

const holdings = new WeakMap<Plan, Holdings>();
/** Every copy, the least recently used first. */
const recent = new Map<string, { copy: WeakRef<Copy>; owner: WeakRef<Holdings> }>();

/** Keeps the tables that are being copied from alive, should they be forgotten meanwhile. */
const inUse = new Set<object>();

function holdingsOf(base: Plan): Holdings {
  if (!holdings.has(base)) holdings.set(base, { copies: new Set(), uses: new Map() });
  return holdings.get(base)!;
}

/** A copy of `base` that has these values, if there is one or it now pays to make one. */
export async function copyWith(
  base: Plan,
  values: readonly Expression[],
  demand: Demand,
  prepare: (plan: Plan) => Promise<Plan>
): Promise<Copy | undefined> {
  if (!isCopiable(base)) return undefined;
  const own = holdingsOf(base);
  const keys = values.map(expressionSql);
  const found = [...own.copies].find(copy => keys.every(key => copy.keys.includes(key)));
  if (found || demand.isLimited) return found && noteUse(found, own);
  const parses = values.filter(isParsed).map(expressionSql).sort().join();
  const uses = (own.uses.get(parses) ?? 0) + 1;
  own.uses.set(parses, uses);
  try {
    if (!(await pays(base, values, uses, demand))) return undefined;
    const table = await tableOf(base, values, prepare);
    own.uses.delete(parses);
    // A copy that is thus outdone would only take room.
    for (const old of own.copies)
      if (old.keys.every(key => keys.includes(key))) forget(old.table.name);
    return noteUse({ table, keys }, own);
  } catch {
    currentScope().signal?.throwIfAborted();
    // The statement may not need the rows or the memory that failed. If it does, it reports that.
    own.uses.set(parses, -Infinity);
    return undefined;
  }
}

/** Whether its rows come in order without a sort. */
const isCopiable = (plan: Plan): boolean =>
  isLeaf(plan) ||
  (['project', 'filter', 'explode', 'concat'].includes(plan.kind) &&
    inputsOf(plan).every(isCopiable));

/** A copy is made once the parses that it would have saved cost as much as making it. */
async function pays(
  base: Plan,
  values: readonly Expression[],
  uses: number,
  { remaining }: Demand
): Promise<boolean> {
  const cost = values.reduce((sum, value) => sum + costOf(value), 0);
  const price = values.reduce((sum, value) => sum + (isParsed(value) ? 1 : COLUMN_COST), 0);
  if (uses * cost < price) return false;
  // Counting the remaining rows takes a statement, so it is done at uses 2, 4, 8….
  if (remaining && (uses < 2 || !Number.isInteger(Math.log2(uses)))) return false;
  const rows = await rowsUnder(base);
  if (rows < MIN_ROWS || rows * values.length * BYTES_PER_CELL > (await budget())) return false;
  const share = remaining ? Math.min(1, (await count(remaining)) / rows) : 1;
  return uses * share * cost >= price + (1 - share) * cost;
}

/** The rows that are scanned for a plan. */
async function rowsUnder(plan: Plan): Promise<number> {
  const input = inputOf(plan);
  if (input) return rowsUnder(input);
  return storedRowsOf(plan)?.rows ?? (holdingsOf(plan).rows ??= await count(plan));
}

async function count(input: Plan): Promise<number> {
  const aggregates = [aggregate('count')];
  const [[rows]] = await execute(
    selectSql({ kind: 'group', input, keys: [], aggregates, width: 1 })
  );
  return Number(rows);
}

/** Values that an earlier copy has are not parsed again. */
async function tableOf(
  base: Plan,
  values: readonly Expression[],
  prepare: (plan: Plan) => Promise<Plan>
): Promise<Table> {
  // Only a plain scan is sure to reach a positional join in its order.
  const earlier = isLeaf(base) ? [...holdingsOf(base).copies] : [];
  const sources = new Set<Table>();
  const fresh: Expression[] = [];
  const columns = values.map((value, index) => {
    const key = expressionSql(value);
    const copy = isParsed(value) && earlier.find(({ keys }) => keys.includes(key));
    if (!copy) return `fresh.c${fresh.push(withoutMarks(value)) - 1} AS c${index}`;
    sources.add(copy.table);
    return `${copy.table.name}.c${copy.keys.indexOf(key)} AS c${index}`;
  });
  const rest = await prepare({ kind: 'project', input: base, values: fresh, width: fresh.length });
  const parts = [...sources].map(({ name }) => `main.${name}`);
  if (fresh.length > 0) parts.unshift(`(${selectSql(rest)}) AS fresh`);
  const select = `SELECT ${columns.join(', ')} FROM ${parts.join(' POSITIONAL JOIN ')}`;
  const inputs = [rest, sources];
  inUse.add(inputs);
  return Table.fromQuery(select, values.length).finally(() => inUse.delete(inputs));
}

async function noteUse(copy: Copy, owner: Holdings): Promise<Copy> {
  const room = await budget();
  owner.copies.add(copy);
  recent.delete(copy.table.name);
  recent.set(copy.table.name, { copy: new WeakRef(copy), owner: new WeakRef(owner) });
  let bytes = 0;
  for (const [name, entry] of [...recent].reverse()) {
    const table = entry.copy.deref()?.table;
    if (!table || (bytes += table.bytes) > room) forget(name);
  }
  return copy;
}

/** The table is dropped once no running statement has it in its plan. */
function forget(name: string): void {
  const { copy, owner } = recent.get(name)!;
  owner.deref()?.copies.delete(copy.deref()!);
  recent.delete(name);
}
