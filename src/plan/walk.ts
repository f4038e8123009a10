// The one place that knows each node's children. A new kind of node does not compile until it is here.
import type { Aggregate, Expression } from './expression';
import type { Leaf, Plan } from './plan';

/** A copy of an expression, with `map`'s result in place of each operand. */
export function mapOperands(
  node: Expression,
  map: (operand: Expression) => Expression
): Expression {
  const each = (list: readonly Expression[]): Expression[] => list.map(operand => map(operand));
  switch (node.kind) {
    case 'column':
    case 'literal':
      return node;
    case 'binary':
      return { ...node, operands: each(node.operands) };
    case 'in':
      return { ...node, value: map(node.value), list: each(node.list) };
    case 'not':
    case 'missing':
    case 'cast':
      return { ...node, value: map(node.value) };
    case 'call':
      return { ...node, values: each(node.values) };
    case 'if':
      return { ...node, test: map(node.test), yes: map(node.yes), no: map(node.no) };
    case 'aggregate':
      return { ...node, values: each(node.values), where: node.where && map(node.where) };
  }
}

/** A copy of a plan's last step, with `map`'s result in place of each input. */
export function mapInputs(plan: Plan, map: (input: Plan) => Plan): Plan {
  switch (plan.kind) {
    case 'table':
    case 'source':
    case 'parquet':
      return plan;
    case 'project':
    case 'filter':
    case 'sort':
    case 'slice':
    case 'group':
    case 'window':
    case 'explode':
    case 'unpivot':
    case 'distinct':
    case 'sample':
      return { ...plan, input: map(plan.input) };
    case 'join':
      return { ...plan, inputs: [map(plan.inputs[0]), map(plan.inputs[1])] };
    case 'concat':
      return { ...plan, inputs: plan.inputs.map(input => map(input)) };
  }
}

/** A copy of a plan's last step, with `map`'s result in place of each of its own expressions. */
export function mapExpressions(plan: Plan, map: (value: Expression) => Expression): Plan {
  const each = (list: readonly Expression[]): Expression[] => list.map(value => map(value));
  switch (plan.kind) {
    case 'table':
    case 'source':
    case 'parquet':
    case 'slice':
    case 'explode':
    case 'unpivot':
    case 'sample':
    case 'concat':
      return plan;
    case 'project':
      return { ...plan, values: each(plan.values) };
    case 'filter':
      return { ...plan, test: map(plan.test) };
    case 'sort':
      return { ...plan, keys: plan.keys.map(key => ({ ...key, value: map(key.value) })) };
    case 'group':
      return { ...plan, keys: each(plan.keys), aggregates: each(plan.aggregates) };
    case 'window': {
      const calls = plan.calls.map(({ call, order, ...rest }) => ({
        ...rest,
        call: map(call) as Aggregate,
        order: typeof order === 'object' ? map(order) : order
      }));
      return { ...plan, partition: each(plan.partition), calls };
    }
    case 'distinct':
      return { ...plan, keys: each(plan.keys) };
    case 'join':
      return { ...plan, on: map(plan.on) };
  }
}

function childrenOf<Node, Child>(
  node: Node,
  mapChildren: (node: Node, map: (child: Child) => Child) => Node
): Child[] {
  const children: Child[] = [];
  mapChildren(node, child => (children.push(child), child));
  return children;
}

export const operandsOf = (node: Expression): Expression[] => childrenOf(node, mapOperands);
export const inputsOf = (plan: Plan): Plan[] => childrenOf(plan, mapInputs);
export const expressionsOf = (plan: Plan): Expression[] => childrenOf(plan, mapExpressions);

/** The input of a step that has exactly one. Undefined for a leaf, a join or a concat. */
export function inputOf(plan: Plan): Plan | undefined {
  return plan.kind === 'join' || plan.kind === 'concat' ? undefined : inputsOf(plan)[0];
}

export function isLeaf(plan: Plan): plan is Leaf {
  return inputsOf(plan).length === 0;
}

/** An expression and all that it is made of. */
export function partsOf(node: Expression): Expression[] {
  return [node, ...operandsOf(node).flatMap(partsOf)];
}

/** The positions of the columns that an expression reads. */
export function columnsIn(node: Expression): number[] {
  return partsOf(node).flatMap(part => (part.kind === 'column' ? part.index : []));
}

/** An expression with `replace`'s result in place of each column. */
export function mapColumns(node: Expression, replace: (index: number) => Expression): Expression {
  return node.kind === 'column'
    ? replace(node.index)
    : mapOperands(node, operand => mapColumns(operand, replace));
}

/** An expression with `replace`'s result in place of each aggregate. */
export function mapAggregates(
  node: Expression,
  replace: (aggregate: Aggregate) => Expression
): Expression {
  return node.kind === 'aggregate'
    ? replace(node)
    : mapOperands(node, operand => mapAggregates(operand, replace));
}

/** Each leaf once, from left to right. */
export function leavesOf(plan: Plan): Leaf[] {
  const leaves: Leaf[] = [];
  const seen = new Set<Plan>();
  for (let next = [plan], node; (node = next.pop()); seen.add(node)) {
    if (seen.has(node)) continue;
    const inputs = inputsOf(node);
    if (inputs.length === 0) leaves.push(node as Leaf);
    next.push(...inputs.reverse());
  }
  return leaves;
}

/** A copy of a chain of steps that reads from `leaf`. */
export function withLeaf(plan: Plan, leaf: Plan): Plan {
  return inputOf(plan) ? mapInputs(plan, input => withLeaf(input, leaf)) : leaf;
}
