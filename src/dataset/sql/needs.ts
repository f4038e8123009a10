// Pushdown for a user's SQL: finds the filters, limit and columns that can be applied to a table
// before it is fetched.
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { literal, type Expression } from '../../plan/expression';
import { meaning } from '../../plan/meaning';
import { sortByValues } from '../../dataframe/verbs/order';
import type { TableNeeds } from '../source';
import { PredicateTranslator } from './predicates';
import { nodesIn, type Node } from './syntax';

const conjuncts = (node: Node | null | undefined): Node[] =>
  !node ? [] : node.type === 'CONJUNCTION_AND' ? node.children.flatMap(conjuncts) : [node];

/**
 * Whether `table` reaches the FROM clause through inner joins alone, so that WHERE can be applied
 * to it first.
 */
function isInnerJoined(from: Node, table: Node): boolean {
  if (from.sample) return false;
  const isPlainJoin =
    from.type === 'JOIN' &&
    from.join_type === 'INNER' &&
    /^(REGULAR|CROSS)$/.test(from.ref_type) &&
    !from.alias;
  return (
    from === table ||
    (isPlainJoin && (isInnerJoined(from.left, table) || isInnerJoined(from.right, table)))
  );
}

/**
 * What a statement needs of a table that it mentions once. The whole statement still runs over the
 * rows that are left, so this may keep rows that are not needed, but must never drop one that is.
 */
export class StatementNeeds implements TableNeeds {
  readonly distinctOver?: readonly string[];
  /** The SELECT whose WHERE clause applies to the table, if there is one. */
  private readonly select?: Node;
  private readonly alias: string;
  /** Columns that a USING clause merges with another table's. */
  private readonly usingColumns: string[];
  /** Every name that may be a column's, unless the statement takes columns without naming them. */
  private readonly names?: string[];

  constructor(
    root: Node,
    private readonly table: Node,
    private readonly parameters: Readonly<Record<string, unknown>>
  ) {
    const nodes = [...nodesIn(root)];
    const lower = (key: string): string[] =>
      nodes.flatMap(node => node[key] ?? []).map(name => String(name).toLowerCase());
    this.alias = (table.alias || table.table_name).toLowerCase();
    this.usingColumns = lower('using_columns');
    // `AS t(a, b)` renames the columns, so the statement's names say nothing about the table's.
    if (table.column_name_alias.length > 0) return;
    this.select = nodes.find(
      node => node.type === 'SELECT_NODE' && !node.sample && isInnerJoined(node.from_table, table)
    );
    const takesAll = nodes.some(
      node =>
        /^(STAR|POSITIONAL_REFERENCE)$/.test(node.class) ||
        node.ref_type === 'NATURAL' ||
        node.type === 'PIVOT' ||
        (node.type === 'JOIN' && node.alias) ||
        node.column_names?.at(-1)?.toLowerCase() === this.alias
    );
    if (takesAll) return;
    this.names = [...lower('column_names'), ...this.usingColumns];
    const isDistinct = this.modifier('DISTINCT')?.distinct_on_targets.length === 0;
    if (
      isDistinct &&
      this.isSimpleSelect() &&
      this.select === root &&
      !nodes.some(node => node.class === 'SUBQUERY')
    )
      this.distinctOver = nodes.flatMap(node => node.column_names?.at(-1)?.toLowerCase() ?? []);
  }

  filter(frame: DataFrame): DataFrame {
    return this.tests(frame).reduce(
      (rows: DataFrame, test) => (test ? rows.filter(test) : rows),
      frame
    );
  }

  /**
   * Applies `filter`, then the sort and limit if they are simple, and blanks the columns that are
   * not named.
   */
  narrow(frame: DataFrame): DataFrame {
    const rows = this.applyLimit(this.filter(frame));
    const { names } = this;
    // Of columns `a` and `A`, DuckDB calls the second `A_1`, so its use could not be seen here.
    if (
      !names ||
      new Set(frame.columns.map(({ name }) => name.toLowerCase())).size < frame.columns.length
    )
      return rows;
    // JavaScript and DuckDB fold the case of non-ASCII letters differently, so such names are kept.
    const isNamed = ({ name }: Field['column']): boolean =>
      names.includes(name.toLowerCase()) || /[^ -~]/.test(name);
    return rows.project(
      rows.fields.map(({ column, value }) => ({
        column,
        value: isNamed(column) ? value : literal(null, column.sql)
      }))
    );
  }

  /**
   * An expression for each part of the WHERE clause's AND; undefined for one that cannot be
   * translated.
   */
  private tests(frame: DataFrame): (Expression | undefined)[] {
    const translator = new PredicateTranslator(node => this.fieldOf(frame, node), this.parameters);
    return conjuncts(this.select?.where_clause).map(node => translator.test(node));
  }

  /** The table's column that a node surely refers to. */
  private fieldOf(frame: DataFrame, node: Node): Field | undefined {
    if (node.class !== 'COLUMN_REF') return undefined;
    const [name, ...owner] = node.column_names.toReversed() as string[];
    const isOurs =
      owner.length === 0
        ? !this.usingColumns.includes(name.toLowerCase())
        : owner.join('.').toLowerCase() === this.alias;
    const alike = frame.fields.filter(
      ({ column }) => column.name.toLowerCase() === name.toLowerCase()
    );
    const isSame = alike.length === 1 && (alike[0].column.name === name || !/[^ -~]/.test(name));
    return isOurs && isSame ? alike[0] : undefined;
  }

  private modifier(kind: string): Node | undefined {
    return this.select?.modifiers.find((node: Node) => node.type === `${kind}_MODIFIER`);
  }

  /** Whether the SELECT only picks columns of this table, with no join, group or computed value. */
  private isSimpleSelect(): boolean {
    const { select } = this;
    const isColumn = (node: Node): boolean => node.class === 'COLUMN_REF' && !node.alias;
    const isStar = (node: Node): boolean =>
      node.class === 'STAR' &&
      !node.columns &&
      node.replace_list.length + node.rename_list.length === 0;
    return (
      select?.from_table === this.table &&
      select.select_list.every((node: Node) => isColumn(node) || isStar(node)) &&
      select.group_sets.length === 0 &&
      select.aggregate_handling === 'STANDARD_HANDLING' &&
      !select.having &&
      !select.qualify &&
      (this.modifier('ORDER')?.orders ?? []).every(
        ({ expression }: Node) => expression.class !== 'WINDOW' && expression.class !== 'FUNCTION'
      )
    );
  }

  private applyLimit(rows: DataFrame): DataFrame {
    const limit = this.modifier('LIMIT');
    if (
      !limit?.limit ||
      !this.isSimpleSelect() ||
      this.modifier('DISTINCT') ||
      this.tests(rows).includes(undefined)
    )
      return rows;
    const whole = (node: Node | null): number =>
      !node
        ? 0
        : node.value?.type.id === 'INTEGER' && node.value.value >= 0
          ? node.value.value
          : NaN;
    const count = whole(limit.limit) + whole(limit.offset);
    const orders: Node[] = this.modifier('ORDER')?.orders ?? [];
    const keys = orders.flatMap(({ expression, type, null_order }) => {
      const field = /FIRST/.test(null_order) ? undefined : this.fieldOf(rows, expression);
      const descending = type === 'DESCENDING';
      return field ? [{ value: meaning(field.value, field.column), descending }] : [];
    });
    if (Number.isNaN(count) || keys.length < orders.length) return rows;
    return (keys.length > 0 ? sortByValues(rows, keys) : rows).slice(0, count);
  }
}
