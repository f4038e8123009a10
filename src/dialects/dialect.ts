// This folder writes a plan as SQL. duckdb/ can write every plan. postgres/ and trino/ write only
// what their database answers exactly as DuckDB would, and throw `Unsupported` for the rest, which
// DuckDB then runs. They share this file for steps, and translator.ts for expressions. All three
// carry the order of rows as order.ts describes.
import type { Expression } from '../plan/expression';
import type { Plan } from '../plan/plan';
import type { Typed } from '../plan/sql-types';
import { isLeaf } from '../plan/walk';
import type { Translator } from './translator';
import { directionOf, keysOf, orderBy, orderedSelect, over, type Key, type Ordered } from './order';
import { Unsupported } from './unsupported';

/** A SELECT, and the types that DuckDB would give its columns. */
export interface Select extends Ordered {
  readonly types: readonly string[];
}

export function selectFrom(values: readonly Typed[], keys: readonly Key[], from: string): Select {
  const rows = orderedSelect(
    values.map(value => value.text),
    keys,
    from
  );
  return { ...rows, types: values.map(value => value.type) };
}

export const columnsOf = ({ types }: Pick<Select, 'types'>): Typed[] =>
  types.map((type, index) => ({ text: `c${index}`, type }));

/** Writes the steps that are standard SQL. A subclass adds the rest for its database. */
export abstract class Dialect {
  protected abstract translator(input: Select): Translator;

  /** Writes a leaf, a join, a concatenation or a sample. */
  protected abstract selectOther(plan: Plan): Select;

  /** A value as it must be written to sort as in DuckDB. */
  protected ordered({ text }: Typed): string {
    return text;
  }

  select(plan: Plan): Select {
    if (isLeaf(plan) || plan.kind === 'join' || plan.kind === 'concat' || plan.kind === 'sample')
      return this.selectOther(plan);
    const input = this.select(plan.input);
    const translator = this.translator(input);
    const of = (node: Expression): Typed => translator.of(node);
    const from = `(${input.text}) t`;
    switch (plan.kind) {
      case 'project':
        return selectFrom(plan.values.map(of), keysOf(input), from);
      case 'filter':
        return { ...input, text: `SELECT * FROM ${from} WHERE ${of(plan.test).text}` };
      case 'sort': {
        const keys = plan.keys.map((key): Key => [
          this.ordered(of(key.value)),
          directionOf(key.descending)
        ]);
        return selectFrom(columnsOf(input), [...keys, ...keysOf(input)], from);
      }
      case 'slice': {
        const cut = ` OFFSET ${plan.offset} LIMIT ${plan.count ?? 'ALL'}`;
        return { ...input, text: `SELECT * FROM ${from}${orderBy(input)}${cut}` };
      }
      case 'explode':
      case 'unpivot':
        throw new Unsupported(plan.kind);
      case 'window': {
        const partition = plan.partition.map(key => of(key).text);
        const values = plan.calls.map(each => {
          const rankedBy =
            typeof each.order === 'object' ? this.ordered(of(each.order)) : undefined;
          return translator.aggregate(each.call, over(each, partition, input, rankedBy));
        });
        return selectFrom([...columnsOf(input), ...values], keysOf(input), from);
      }
      case 'distinct': {
        const keys = plan.keys.map(key => of(key).text).join(', ');
        const numbered = `SELECT *, row_number() OVER (PARTITION BY ${keys}${orderBy(input)}) AS n FROM ${from}`;
        return selectFrom(columnsOf(input), keysOf(input), `(${numbered}) t WHERE n = 1`);
      }
      case 'group': {
        const [keys, aggregates] = [plan.keys.map(of), plan.aggregates.map(of)];
        const positions = keys.map((_, index) => index + 1).join(', ');
        const rows = translator.groupedFrom(from, keys);
        const by = positions && ` GROUP BY ${positions}`;
        const grouped = selectFrom([...keys, ...aggregates], [], rows + by);
        const columns = columnsOf(grouped);
        const order = columns.slice(0, keys.length).map((key): Key => [this.ordered(key), '']);
        return selectFrom(columns, order, `(${grouped.text}) t`);
      }
    }
  }
}
