import { columnList } from '../duckdb/quoting';
import type { Plan } from '../../plan/plan';
import { Dialect, selecting, type Select } from '../dialect';
import { orderBy } from '../order';
import { attempt, ensure, Unsupported } from '../unsupported';
import type { Typed } from '../../plan/sql-types';
import { Expressions } from './expressions';
import { ordered } from './operators';
import { columnSizes, MOST_INLINED } from '../../plan/size';

/** A table, view or function call in the database. */
export interface Relation {
  readonly from: string;
  /** The values that `from` refers to. */
  readonly parameters: readonly string[];
  readonly columns: readonly Typed[];
  /** What puts its rows in a lasting order. */
  readonly order: readonly string[];
}

interface Statement {
  readonly text: string;
  readonly parameters: readonly string[];
  readonly types: readonly string[];
}

const MAX_PARAMETERS = 60_000;
const MAX_COLUMNS = 1600;

class PostgresDialect extends Dialect {
  readonly parameters: string[];

  constructor(private readonly relation: Relation) {
    super();
    this.parameters = [...relation.parameters];
  }

  override select(plan: Plan): Select {
    // Its planner writes a column's formula out wherever the column is read.
    ensure(columnSizes(plan).every(size => size < MOST_INLINED));
    const select = super.select(plan);
    ensure(plan.kind === 'source' || select.types.length + select.order.length < MAX_COLUMNS);
    return select;
  }

  protected translator(input: Select): Expressions {
    return new Expressions(input.types, this.parameters);
  }

  protected other(plan: Plan): Select {
    ensure(plan.kind === 'source');
    const { columns, order, from } = this.relation;
    return selecting(
      columns,
      order.map(key => [key, '']),
      from
    );
  }

  protected override ordered(value: Typed): string {
    return ordered(value);
  }
}

/** One statement for a chain of steps over a relation, if PostgreSQL would give DuckDB's answer. */
export function compile(plan: Plan, relation: Relation): Statement | undefined {
  const dialect = new PostgresDialect(relation);
  const select = attempt(() => dialect.select(plan));
  const { parameters } = dialect;
  if (select instanceof Unsupported || parameters.length >= MAX_PARAMETERS) return undefined;
  const text = `SELECT ${columnList(plan.width)} FROM (${select.text}) t${orderBy(select)}`;
  return { text, parameters, types: select.types };
}
