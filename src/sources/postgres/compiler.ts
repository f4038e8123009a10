import { columnList } from '../../dataframe/compiler';
import type { Plan } from '../../dataframe/plan';
import { ensure, Expressions, ordered, Unsupported, type Typed } from './expressions';

/** A table, view or function call in the database. */
export interface Relation {
  readonly from: string;
  /** The values that `from` refers to. */
  readonly parameters: readonly string[];
  readonly columns: readonly Typed[];
  /** What puts its rows in a lasting order. */
  readonly order: readonly string[];
}

export interface Statement {
  readonly text: string;
  readonly parameters: readonly string[];
  readonly types: readonly string[];
}

/** A SELECT of c0, c1… and o0, o1…. PostgreSQL keeps no order through subqueries, so the o's carry it. */
interface Select {
  readonly text: string;
  readonly types: readonly string[];
  /** The direction of each o. */
  readonly order: readonly string[];
}

const MAX_PARAMETERS = 60_000;
const MAX_COLUMNS = 1600;

/** One statement for a chain of steps over a relation, if PostgreSQL would give DuckDB's answer. */
export function compile(plan: Plan, relation: Relation): Statement | undefined {
  const parameters = [...relation.parameters];
  try {
    const select = selectOf(plan, relation, parameters);
    ensure(parameters.length < MAX_PARAMETERS);
    const text = `SELECT ${columnList(plan.width)} FROM (${select.text}) t${orderBy(select)}`;
    return { text, parameters, types: select.types };
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

function orderBy({ order }: Select): string {
  return order.length > 0
    ? ` ORDER BY ${order.map((direction, index) => `o${index}${direction}`).join(', ')}`
    : '';
}

function selecting(
  values: readonly Typed[],
  keys: readonly (readonly [string, string])[],
  from: string
): Select {
  const list = [
    ...values.map(({ text }, index) => `${text} AS c${index}`),
    ...keys.map(([text], index) => `${text} AS o${index}`)
  ];
  return {
    text: `SELECT ${list.join(', ')} FROM ${from}`,
    types: values.map(value => value.type),
    order: keys.map(([, direction]) => direction)
  };
}

const columnsOf = ({ types }: Select): Typed[] =>
  types.map((type, index) => ({ text: `c${index}`, type }));

function selectOf(plan: Plan, relation: Relation, parameters: string[]): Select {
  if (!('input' in plan))
    return selecting(
      relation.columns,
      relation.order.map(key => [key, '']),
      relation.from
    );
  const input = selectOf(plan.input, relation, parameters);
  ensure(plan.width + input.order.length < MAX_COLUMNS);
  const { of } = new Expressions(input.types, parameters);
  const from = `(${input.text}) t`;
  const inherited = input.order.map((direction, index) => [`o${index}`, direction] as const);
  switch (plan.kind) {
    case 'project':
      return selecting(plan.values.map(of), inherited, from);
    case 'filter':
      return { ...input, text: `SELECT * FROM ${from} WHERE ${of(plan.test).text}` };
    case 'sort': {
      const keys = plan.keys.map(
        key => [ordered(of(key.value)), key.descending ? ' DESC NULLS LAST' : ''] as const
      );
      return selecting(columnsOf(input), [...keys, ...inherited], from);
    }
    case 'slice':
      return {
        ...input,
        text: `SELECT * FROM ${from}${orderBy(input)} LIMIT ${plan.count ?? 'ALL'} OFFSET ${plan.offset}`
      };
    case 'distinct': {
      const keys = plan.keys.map(key => of(key).text).join(', ');
      const numbered = `SELECT *, row_number() OVER (PARTITION BY ${keys}${orderBy(input)}) AS n FROM ${from}`;
      return selecting(columnsOf(input), inherited, `(${numbered}) t WHERE n = 1`);
    }
    case 'group': {
      const positions = plan.keys.map((_, index) => index + 1).join(', ');
      const grouped = selecting(
        [...plan.keys, ...plan.aggregates].map(of),
        [],
        from + (positions && ` GROUP BY ${positions}`)
      );
      const columns = columnsOf(grouped);
      return selecting(
        columns,
        columns.slice(0, plan.keys.length).map(key => [ordered(key), '']),
        `(${grouped.text}) t`
      );
    }
  }
}
