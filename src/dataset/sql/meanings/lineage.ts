// Says what a user's query does with its tables' columns, as a plan that is only traced; see
// dataframe/column-fates.ts. A column counts as used wherever the query might mean it.
import { using } from '../../../dataframe/column-fates';
import { DataFrame } from '../../../dataframe/dataframe';
import type { Column } from '../../../plan/column';
import { at, cast, literal, type Expression } from '../../../plan/expression';
import type { Plan } from '../../../plan/plan';
import { withViews, type ResolvedQuery } from '../resolve';
import { nodesIn, type Node } from '../syntax';

const lower = (name: string): string => name.toLowerCase();
const isStar = (item: Node): boolean =>
  item.class === 'STAR' &&
  !item.columns &&
  !item.expr &&
  item.replace_list.length + item.rename_list.length === 0;
/** The column that an item of a SELECT list only picks, or casts. */
const pickedBy = (item: Node): string | undefined =>
  (item.class === 'CAST' && item.alias ? item.child : item).column_names?.at(-1);

/** The items of a SELECT list that hand a table's columns on, row for row. */
function passedItems({ root, tables }: ResolvedQuery): Node[] {
  const isPlain =
    root.type === 'SELECT_NODE' &&
    root.from_table.type === 'BASE_TABLE' &&
    root.cte_map.map.length + root.group_expressions.length === 0 &&
    root.aggregate_handling === 'STANDARD_HANDLING' &&
    tables.size === 1 &&
    root.modifiers.every(
      ({ type, orders = [] }: Node) =>
        type !== 'DISTINCT_MODIFIER' &&
        orders.every(({ expression }: Node) => expression.class !== 'CONSTANT')
    );
  const [table] = tables.values();
  if (!isPlain || !(table instanceof DataFrame)) return [];
  const names = table.columns.map(({ name }) => lower(name));
  if (new Set(names).size < names.length) return [];
  const picks = (item: Node): boolean =>
    isStar(item) || names.includes(lower(pickedBy(item) ?? ''));
  const items: Node[] = root.select_list.filter(picks);
  // Beside a star, another item could take a column's name.
  return items.some(isStar) &&
    root.select_list.some(
      (item: Node) =>
        names.includes(lower(item.alias)) || (!isStar(item) && picks(item) && !item.alias)
    )
    ? []
    : items;
}

/** Whether the query may read a column of this name, other than through `passed`. */
function usesOf({ root }: ResolvedQuery, passed: readonly Node[]): (name: string) => boolean {
  const skipped = new Set([...nodesIn(passed)]);
  const nodes = [...nodesIn(root)].filter(node => !skipped.has(node));
  const names = new Set<string>(
    nodes.flatMap(node => [...(node.column_names ?? []), ...(node.using_columns ?? [])]).map(lower)
  );
  // A clause may name a picked column by its alias.
  for (const item of passed)
    if (names.has(lower(item.alias))) names.add(lower(pickedBy(item) ?? ''));
  const lastNames = new Set(nodes.map(node => lower(node.column_names?.at(-1) ?? '\0')));
  const takesAll = nodes.some(
    node =>
      /^(STAR|POSITIONAL_REFERENCE)$/.test(node.class) ||
      /^(PIVOT|SHOW_REF)$/.test(node.type) ||
      node.ref_type === 'NATURAL' ||
      node.column_name_alias?.length > 0 ||
      // A table's name as a value stands for its whole row.
      (node.type === 'BASE_TABLE' && lastNames.has(lower(node.alias || node.table_name)))
  );
  // Of columns `a` and `A`, DuckDB calls the second `A_1`.
  return name => takesAll || names.has(lower(name)) || names.has(`${lower(name)}_1`);
}

function passedValue(frame: DataFrame, passed: readonly Node[], { name, sql }: Column): Expression {
  const item = passed.find(each => lower(each.alias || (pickedBy(each) ?? '')) === lower(name));
  const source = item ? pickedBy(item)! : passed.some(isStar) ? name : undefined;
  const index = source
    ? frame.columns.findIndex(column => lower(column.name) === lower(source))
    : -1;
  if (index < 0) return literal(null);
  return item?.class === 'CAST' ? cast(at(index), sql) : at(index);
}

export function standInFor(query: ResolvedQuery, columns: readonly Column[]): Plan {
  const width = columns.length;
  const inputs = withViews(query).flatMap(part => {
    const passed = part === query ? passedItems(query) : [];
    const isUsed = usesOf(part, passed);
    return [...part.tables.values()]
      .filter(table => table instanceof DataFrame)
      .map((frame): Plan => {
        const values = columns.map(column => passedValue(frame, passed, column));
        return { kind: 'project', input: using(frame, isUsed), values, width };
      });
  });
  return { kind: 'concat', inputs, width };
}
