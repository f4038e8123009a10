// Runs a long plan as several statements, each of which stores its rows for the next. As one
// statement it would pass DuckDB's limit on nesting, or take too long to optimize.
import { selectSql } from '../dialects/duckdb/compiler';
import { simplified } from '../dialects/duckdb/simplify';
import type { Plan } from '../plan/plan';
import { inputsOf, isLeaf, mapInputs } from '../plan/walk';
import { Table } from './database';

/** The most that the nodes on any path through one statement may weigh. */
const MAX_WEIGHT = 120;

function ownWeight(plan: Plan): number {
  switch (plan.kind) {
    // Its SQL may repeat its input for each column.
    case 'unpivot':
      return 30;
    // DuckDB's filter pushdown visits the input of a partitioned window twice, so its time doubles
    // with each one.
    case 'distinct':
      return 10;
    case 'window':
      return plan.partition.length > 0 ? 10 : 4;
    // Each holds memory of its own, and adds sort keys that all later ones carry.
    case 'join':
    case 'sort':
    case 'sample':
      return 4;
    default:
      return 1;
  }
}

const weights = new WeakMap<Plan, number>();

function weightOf(plan: Plan): number {
  if (!weights.has(plan)) {
    let heaviest = 0;
    for (const input of inputsOf(plan)) heaviest = Math.max(heaviest, weightOf(input));
    weights.set(plan, heaviest + ownWeight(plan));
  }
  return weights.get(plan)!;
}

/** A plan with the same rows that fits one statement. The first part of a longer one is run now. */
export async function shortened(plan: Plan): Promise<Plan> {
  if (weightOf(plan) <= MAX_WEIGHT) return plan;
  const done = new Map<Plan, Plan>();
  const stored = new Map<Plan, Plan>();
  const store = async (part: Plan): Promise<Plan> => {
    const { width } = part;
    if (!stored.has(part))
      stored.set(part, {
        kind: 'table',
        table: await Table.fromQuery(selectSql(part), width),
        width
      });
    return stored.get(part)!;
  };
  const shorten = async (node: Plan): Promise<Plan> => {
    if (weightOf(node) <= MAX_WEIGHT) return node;
    if (done.has(node)) return done.get(node)!;
    const inputs: Plan[] = [];
    for (const input of inputsOf(node)) {
      const short = await shorten(input);
      const fits = isLeaf(short) || weightOf(short) + ownWeight(node) <= MAX_WEIGHT;
      inputs.push(fits ? short : await store(short));
    }
    done.set(
      node,
      mapInputs(node, () => inputs.shift()!)
    );
    return done.get(node)!;
  };
  // Simplified first, so that a page of a long chain of formulas still computes only its own rows.
  return shorten(simplified(plan));
}
