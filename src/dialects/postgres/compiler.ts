// Writes a chain of steps over one table as a PostgreSQL statement. expressions.ts and operators.ts
// write its values, bounds.ts lets its filters use indexes, and caseless.ts checks its use of UUIDs
// and citexts.
import type { Expression } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { Dialect, columnsOf, selectFrom, type Select } from '../dialect';
import { orderBy } from '../order';
import { attempt, ensure, Unsupported } from '../unsupported';
import type { Typed } from '../../plan/sql-types';
import { inputOf, mapColumns } from '../../plan/walk';
import { impliedBy, joined, type Condition, type StoredColumn } from './bounds';
import { ensureCaseless } from './caseless';
import { Expressions } from './expressions';
import { enumAsLabel, ordered } from './operators';
import { columnSizes, MAX_INLINED } from '../../plan/size';

/** A column of a relation. Its `text` is SQL for its value as DuckDB would hold it. */
export interface RelationColumn extends Typed, StoredColumn {
  /**
   * Writes a comparison of the stored column with a parameter. Absent if `text` is the stored
   * column itself.
   */
  readonly compared?: (operator: string, parameter: string) => string;
}

/** A table, view or function call in the database. */
export interface Relation {
  readonly from: string;
  /** The values that `from` refers to. */
  readonly parameters: readonly string[];
  readonly columns: readonly RelationColumn[];
  /** SQL for the keys that give its rows the same order each time. */
  readonly order: readonly string[];
}

interface Statement {
  readonly text: string;
  readonly parameters: readonly string[];
  readonly types: readonly string[];
}

/** The protocol counts parameters in 16 bits. */
const MAX_PARAMETERS = 60_000;
/** PostgreSQL's limit on the entries of a select list. */
const MAX_COLUMNS = 1664;

class PostgresDialect extends Dialect {
  readonly parameters: string[];
  /** The types of the last step that was translated, which is the next one's input. */
  private types: readonly string[] = [];

  constructor(
    private readonly relation: Relation,
    private readonly wholePlan: Plan
  ) {
    super();
    this.parameters = [...relation.parameters];
  }

  override select(plan: Plan): Select {
    // PostgreSQL's planner copies a column's formula to wherever it is read, so large ones multiply.
    ensure(columnSizes(plan).every(size => size < MAX_INLINED));
    const select = super.select(plan);
    ensureCaseless(plan, this.types);
    ensure(plan.kind === 'source' || select.types.length + select.order.length < MAX_COLUMNS);
    this.types = select.types;
    return select;
  }

  protected translator(input: Select): Expressions {
    return new Expressions(input.types, this.parameters);
  }

  protected selectOther(plan: Plan): Select {
    ensure(plan.kind === 'source');
    const { columns, order, from } = this.relation;
    const implied = testsAtLeaf(this.wholePlan).map(test => impliedBy(test, columns));
    const where = this.sqlOf(joined('AND', implied));
    return selectFrom(
      columns,
      order.map(key => [key, '']),
      where ? `${from} WHERE ${where}` : from
    );
  }

  protected override ordered(value: Typed): string {
    return ordered(value);
  }

  /**
   * A condition's SQL, or undefined if it would only repeat the plan's own filters. `isNeeded` is
   * set under an OR, of which no part may be left out.
   */
  private sqlOf(condition: Condition, isNeeded = false): string | undefined {
    if (!('join' in condition)) {
      const { text, compared } = this.relation.columns[condition.index];
      if (!isNeeded && !this.addsToFilters(condition)) return undefined;
      const parameter = `$${this.parameters.push(condition.text)}`;
      return (
        compared?.(condition.operator, parameter) ?? `${text} ${condition.operator} ${parameter}`
      );
    }
    const { join, parts } = condition;
    if (parts.length === 0) return join === 'OR' ? 'false' : undefined;
    if (!isNeeded && !this.addsToFilters(condition)) return undefined;
    const texts = parts.flatMap(part => this.sqlOf(part, isNeeded || join === 'OR') ?? []);
    return `(${texts.join(` ${join} `)})`;
  }

  /** Whether a condition tests a stored column that the filters test only after a conversion. */
  private addsToFilters(condition: Condition): boolean {
    if ('join' in condition) return condition.parts.some(part => this.addsToFilters(part));
    return Boolean(condition.isOfPeriod || this.relation.columns[condition.index].compared);
  }
}

/** The tests that a row of the leaf must pass to have any part in the result. */
function testsAtLeaf(plan: Plan, above: readonly Expression[] = []): readonly Expression[] {
  const input = inputOf(plan);
  if (!input) return above;
  if (plan.kind === 'filter') return testsAtLeaf(input, [plan.test, ...above]);
  if (plan.kind === 'project')
    return testsAtLeaf(
      input,
      above.map(test => mapColumns(test, index => plan.values[index]))
    );
  return testsAtLeaf(input, plan.kind === 'sort' ? above : []);
}

/** One statement for a chain of steps over a relation, if PostgreSQL would give DuckDB's answer. */
export function compile(plan: Plan, relation: Relation): Statement | undefined {
  const dialect = new PostgresDialect(relation, plan);
  const select = attempt(() => dialect.select(plan));
  const { parameters } = dialect;
  if (select instanceof Unsupported || parameters.length >= MAX_PARAMETERS) return undefined;
  const values = columnsOf(select).map(value => enumAsLabel(value).text);
  const text = `SELECT ${values.join(', ')} FROM (${select.text}) t${orderBy(select)}`;
  return { text, parameters, types: select.types };
}
