// Finds in a statement's tree which columns it computes with, and which it only passes to its
// result. The latter need no conversion.
import type { Column } from '../../../plan/column';
import { nodesIn, type Node } from '../syntax';

/** As in `GROUP BY 1` and `ORDER BY ALL`. */
const isPositional = (node: Node): boolean => node.class === 'CONSTANT' || node.class === 'STAR';

/** Whether a node may compare columns without naming them, as DISTINCT does, or renames them. */
function usesUnnamedColumns(node: Node): boolean {
  return Boolean(
    node.type === 'DISTINCT_MODIFIER' ||
    node.type === 'PIVOT' ||
    node.type === 'POSITIONAL_REFERENCE' ||
    node.ref_type === 'NATURAL' ||
    node.aggregate_handling === 'FORCE_AGGREGATES' ||
    (node.setop_type && !(node.setop_all && node.setop_type.startsWith('UNION'))) ||
    (node.class === 'STAR' && (node.columns || node.rename_list?.length)) ||
    node.column_name_alias?.length ||
    node.aliases?.length ||
    node.group_expressions?.some(isPositional) ||
    node.orders?.some((order: Node) => isPositional(order.expression))
  );
}

/** The operands that a node reads as JSON text. */
function jsonOperandsOf(node: Node): Node[] {
  if (node.class === 'LAMBDA') return [node.lhs];
  if (node.class === 'CAST') return [node.child];
  return /^(json_|->>|from_json)/i.test(node.function_name ?? '') ? node.children : [];
}

/**
 * Gives a test of whether a column is computed with. `roots` are the trees of a statement and then
 * of its views.
 */
export function usedColumnsIn(roots: readonly Node[]): (column: Column) => boolean {
  const nodes = roots.flatMap(root => [...nodesIn(root)]);
  const isDescribed = nodes.some(node => node.type === 'SHOW_REF');
  const usesAll = nodes.some(usesUnnamedColumns);
  const passedThrough = new Set<Node>(roots[0].select_list?.filter((item: Node) => !item.alias));
  const readAsJson = new Set(nodes.flatMap(jsonOperandsOf));
  const namesIn = (some: Node[]): Set<string> =>
    new Set(
      some
        .flatMap((node): string[] => {
          const path = node.column_names ?? node.using_columns ?? [];
          // `a.b` may be a field of the column a, so only the last name counts as passed through.
          return passedThrough.has(node) ? path.slice(0, -1) : path;
        })
        .map(name => name.toLowerCase())
    );
  const [named, namedOutsideJson] = [nodes, nodes.filter(node => !readAsJson.has(node))].map(
    namesIn
  );
  return ({ name, type }) =>
    isDescribed ||
    (type === 'json'
      ? namedOutsideJson.has(name.toLowerCase())
      : usesAll || named.has(name.toLowerCase()));
}

/** The names, in lower case, of the columns that `<`, `>` or BETWEEN compares with a constant. */
export function namesComparedWithConstants(roots: readonly Node[]): Set<string> {
  const names = roots
    .flatMap(root => [...nodesIn(root)])
    .filter(node => /^COMPARE_(LESS|GREATER|(NOT_)?BETWEEN)/.test(node.class ? node.type : ''))
    .map(({ left, right, input, lower, upper }): Node[] =>
      input ? [input, lower, upper] : [left, right]
    )
    .filter(operands => operands.some(node => /^(CONSTANT|PARAMETER)$/.test(node.class)))
    .flatMap(operands => operands.flatMap(node => node.column_names?.at(-1).toLowerCase() ?? []));
  return new Set(names);
}

/** Functions whose result is one of their first argument's values. */
const VALUE_PICKERS = /^(min|max|first|last|any_value|arg_?m(in|ax)|m(in|ax)_by|lag|lead|mode)$/i;

/** The name of the column whose values a result's column likely holds. */
export function originOf(root: Node, index: number, own: string): string {
  const items: Node[] = root.select_list ?? [];
  const item = items.some(each => each.class === 'STAR')
    ? items.find(each => each.alias === own)
    : items[index];
  const picked = item && VALUE_PICKERS.test(item.function_name ?? '') ? item.children[0] : item;
  return (picked?.column_names?.at(-1) ?? own).toLowerCase();
}

/**
 * A result's columns. Those that are surely an input's column, unchanged, get back its type and
 * zone.
 */
export function withOwnTypes(
  results: readonly Column[],
  inputs: readonly Column[],
  roots: readonly Node[]
): Column[] {
  const nodes = roots.flatMap(root => [...nodesIn(root)]);
  const mayRename = nodes.some(
    node =>
      node.setop_type ||
      node.type === 'SHOW_REF' ||
      node.type === 'PIVOT' ||
      [node.column_name_alias, node.aliases, node.replace_list, node.rename_list].some(
        list => list?.length
      )
  );
  const aliases = new Set(nodes.map(node => node.class && node.alias?.toLowerCase()));
  return results.map(result => {
    const alike = inputs.filter(({ name }) => name === result.name);
    const isOwn = !mayRename && alike.length === 1 && !aliases.has(result.name.toLowerCase());
    if (!isOwn || alike[0].sql !== result.sql) return result;
    const { type, zone, perSecond, hasMinutesFirst } = alike[0];
    return { ...result, type, zone, perSecond, hasMinutesFirst };
  });
}
