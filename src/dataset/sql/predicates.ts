// Turns parts of a user's WHERE clause into a plan's expressions, which a source can then apply.
import { columnOf, isTemporal, scaleOf, ZONED, type Column } from '../../plan/column';
import type { Field } from '../../dataframe/dataframe';
import {
  allOf,
  anyOf,
  binary,
  cast,
  isMissing,
  literal,
  not,
  type Expression,
  type Operator
} from '../../plan/expression';
import { readDate } from '../../engine/commands/arguments';
import type { Node } from './syntax';

const OPERATORS: Readonly<Record<string, Operator>> = {
  COMPARE_EQUAL: '=',
  COMPARE_NOTEQUAL: '<>',
  COMPARE_LESSTHAN: '<',
  COMPARE_LESSTHANOREQUALTO: '<=',
  COMPARE_GREATERTHAN: '>',
  COMPARE_GREATERTHANOREQUALTO: '>='
};

/** Translates conditions that compare one table's columns with constants. Any other gives undefined. */
export class PredicateTranslator {
  constructor(
    private readonly fieldOf: (node: Node) => Field | undefined,
    private readonly parameters: Readonly<Record<string, unknown>>
  ) {}

  test(node: Node): Expression | undefined {
    const all = (
      parts: (Expression | undefined)[],
      join: (parts: Expression[]) => Expression
    ): Expression | undefined =>
      parts.every(part => part !== undefined) ? join(parts) : undefined;
    const [first, ...rest]: Node[] = node.children ?? [];
    switch (node.type) {
      case 'CONJUNCTION_AND':
      case 'CONJUNCTION_OR':
        return all(
          [first, ...rest].map(child => this.test(child)),
          node.type.endsWith('AND') ? allOf : anyOf
        );
      case 'OPERATOR_NOT':
        return all([this.test(first)], ([test]) => not(test));
      case 'OPERATOR_IS_NULL':
        return all([this.fieldOf(first)?.value], ([value]) => isMissing(value));
      case 'OPERATOR_IS_NOT_NULL':
        return all([this.fieldOf(first)?.value], ([value]) => not(isMissing(value)));
      case 'COMPARE_IN':
        return all(
          rest.map(item => this.compare(first, '=', item)),
          anyOf
        );
      case 'COMPARE_BETWEEN':
        return all(
          [this.compare(node.input, '>=', node.lower), this.compare(node.input, '<=', node.upper)],
          allOf
        );
      case 'COLUMN_REF':
        return this.fieldOf(node)?.column.type === 'boolean'
          ? this.fieldOf(node)!.value
          : undefined;
      default:
        return node.class === 'COMPARISON' && node.type in OPERATORS
          ? this.compare(node.left, OPERATORS[node.type], node.right)
          : undefined;
    }
  }

  private compare(left: Node, operator: Operator, right: Node): Expression | undefined {
    const field = this.fieldOf(left) ?? this.dayOf(left);
    const constant = field && this.constant(right, field.column);
    return constant && binary(field.value, operator, constant);
  }

  /**
   * The field for `CAST(column AS DATE)`, where the column is a date or a timestamp with no zone of
   * its own.
   */
  private dayOf(node: Node): Field | undefined {
    const field = node.class === 'CAST' && node.cast_type.id === 'DATE' && this.fieldOf(node.child);
    if (!field || !isTemporal(field.column) || field.column.zone) return undefined;
    return { column: columnOf(field.column.name, 'DATE'), value: cast(field.value, 'DATE') };
  }

  /**
   * A constant to compare with the column. It is given only where it plainly has the column's type,
   * so that DuckDB's rules for mixed types never apply.
   */
  private constant(node: Node, column: Column): Expression | undefined {
    if (node.class === 'CAST') {
      const text = this.valueOf(node.child);
      const isSame = node.cast_type.id === column.sql && !node.try_cast && typeof text === 'string';
      if (isSame && column.type === 'boolean') return literal(text, column.sql);
      const isDay = node.cast_type.id === 'DATE' && /^.{10}$/.test(String(text)) && !column.zone;
      return isSame || (isDay && isTemporal(column))
        ? this.constant(node.child, column)
        : undefined;
    }
    const given = this.valueOf(node);
    const value =
      typeof given === 'bigint' && Number.isSafeInteger(Number(given)) ? Number(given) : given;
    if (typeof value === 'string') {
      // Only YYYY-MM-DD (10 characters), or that with HH:MM:SS (9 more).
      const isTime =
        column.sql === 'DATE'
          ? value.length === 10
          : /^.{10}(.{9})?$/.test(value) && [ZONED, 'TIMESTAMP'].includes(column.sql);
      return column.type === 'text' || (isTime && readDate(value))
        ? literal(value, column.sql)
        : undefined;
    }
    if (typeof value === 'boolean')
      return column.type === 'boolean' ? literal(String(value), column.sql) : undefined;
    if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
    const [, fraction] = /^-?\d+\.(\d+)$/.exec(String(value)) ?? [];
    // Written out, a fraction is a decimal. As a parameter, it is a float.
    const isDecimal = node.class === 'CONSTANT' && column.type === 'decimal';
    if (isDecimal && fraction?.length <= scaleOf(column) && scaleOf(column) < 18)
      return literal(String(value), `DECIMAL(38,${scaleOf(column)})`);
    if (column.sql === 'DOUBLE') return literal(String(value), 'DOUBLE');
    const isExact =
      column.type === 'integer' || (column.type === 'decimal' && scaleOf(column) < 18);
    return isExact && Number.isSafeInteger(value) ? literal(String(value), 'BIGINT') : undefined;
  }

  private valueOf(node: Node): unknown {
    if (node.class === 'PARAMETER') return this.parameters[node.identifier];
    if (node.class !== 'CONSTANT') return undefined;
    const { type, value } = node.value;
    // The tree holds a decimal as a scaled integer. A JavaScript number is exact to 15 digits.
    if (type.id === 'DECIMAL' && type.type_info.width <= 15)
      return value / 10 ** type.type_info.scale;
    return ['VARCHAR', 'INTEGER', 'BIGINT'].includes(type.id) ? value : undefined;
  }
}
