// The expressions inside plan nodes, and the functions that build them.
import { ZONED, type Column, isHeldAsText } from './column';
import { isEnum } from './enums';
import type { ScalarName, StatisticName, WindowName } from './functions';
import type { Template } from './functions/row';

export type Operator =
  | '='
  | '<>'
  | '<'
  | '<='
  | '>'
  | '>='
  | 'IS DISTINCT FROM'
  | 'AND'
  | 'OR'
  | '+'
  | '-'
  | '*'
  | '/'
  | '%'
  | '||';

/** A value computed from one row, or with `aggregate`, from a group. Columns go by position. */
export type Expression =
  | { readonly kind: 'column'; readonly index: number }
  | { readonly kind: 'literal'; readonly text: string | null; readonly sql: string }
  | {
      readonly kind: 'binary';
      readonly operator: Operator;
      readonly operands: readonly Expression[];
    }
  | { readonly kind: 'in'; readonly value: Expression; readonly list: readonly Expression[] }
  | { readonly kind: 'not'; readonly value: Expression }
  | { readonly kind: 'missing'; readonly value: Expression }
  | {
      readonly kind: 'cast';
      readonly value: Expression;
      readonly sql: string;
      readonly lenient: boolean;
    }
  | {
      readonly kind: 'call';
      readonly name: ScalarName;
      readonly values: readonly Expression[];
      /** The SQL of a `builtin`. */
      readonly template?: Template;
    }
  | {
      readonly kind: 'if';
      readonly test: Expression;
      readonly yes: Expression;
      readonly no: Expression;
    }
  | Aggregate;

/** A statistic of a group or, in a window, a function of its rows. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly name: StatisticName | WindowName;
  readonly values: readonly Expression[];
  readonly where?: Expression;
  /** Whether rows with the same values count once. */
  readonly isDistinct?: boolean;
  /** The SQL of a `builtin_statistic`. */
  readonly template?: Template;
}

/** The input's column at this position, from 0. */
export const at = (index: number): Expression => ({ kind: 'column', index });
export const not = (value: Expression): Expression => ({ kind: 'not', value });
export const isMissing = (value: Expression): Expression => ({ kind: 'missing', value });

/** A constant of the DuckDB type `sql`, from its text. `null` is the missing value. */
export function literal(text: string | null, sql = 'VARCHAR'): Expression {
  // A text that an enum is compared with need not be one of its labels.
  return { kind: 'literal', text, sql: text !== null && isEnum(sql) ? 'VARCHAR' : sql };
}

export const TRUE = literal('true', 'BOOLEAN');
export const FALSE = literal('false', 'BOOLEAN');
export const float = (value: number): Expression => literal(String(value), 'DOUBLE');
export const integer = (value: number): Expression => literal(String(value), 'BIGINT');

export function binary(left: Expression, operator: Operator, right: Expression): Expression {
  return { kind: 'binary', operator, operands: [left, right] };
}

export function allOf(operands: readonly Expression[]): Expression {
  return operands.length > 0 ? { kind: 'binary', operator: 'AND', operands } : TRUE;
}

export function anyOf(operands: readonly Expression[]): Expression {
  return operands.length > 0 ? { kind: 'binary', operator: 'OR', operands } : FALSE;
}

/** A `lenient` cast gives a missing value where a plain one would fail, like TRY_CAST. */
export function cast(value: Expression, sql: string, lenient = false): Expression {
  return { kind: 'cast', value, sql, lenient };
}

export function call(name: ScalarName, ...values: Expression[]): Expression {
  return { kind: 'call', name, values };
}

/**
 * A call that has no row in functions/, and so runs only in DuckDB. The template must hold none of a
 * user's text.
 */
export function builtin(template: Template, ...values: Expression[]): Expression {
  return { kind: 'call', name: 'builtin', values, template };
}

export function choose(test: Expression, yes: Expression, no: Expression): Expression {
  return { kind: 'if', test, yes, no };
}

export function aggregate(
  name: Aggregate['name'],
  values: Expression[] = [],
  where?: Expression
): Aggregate {
  return { kind: 'aggregate', name, values, where };
}

/** A test split at its ANDs. */
export function conjunctsOf(test: Expression): Expression[] {
  const splits = test.kind === 'binary' && (test.operator === 'AND' || test.operands.length === 1);
  return splits ? test.operands.flatMap(conjunctsOf) : [test];
}

/** NaN is missing, as in pandas. DuckDB would sort it above every number. */
export function withoutNaN(value: Expression): Expression {
  return call('without_nan', value);
}

/** Adding 0 turns a float's -0.0 into 0.0. Values of other types are unchanged. */
export function withoutNegativeZero(value: Expression, { type, sql }: Column): Expression {
  return type === 'float' ? binary(value, '+', literal('0', sql)) : value;
}

/** The text that stands for a column's value in files, grids and queries. */
export function asText(value: Expression, column: Column): Expression {
  if (isHeldAsText(column)) return isEnum(column.sql) ? cast(value, 'VARCHAR') : value;
  if (column.format) return call('strftime', value, literal(column.format));
  if (column.sql === ZONED) {
    const text = binary(cast(cast(value, 'TIMESTAMP'), 'VARCHAR'), '||', literal('Z'));
    return call('replace', text, literal('infinityZ'), literal('infinity'));
  }
  return cast(
    isNested(column) ? call('to_json', value) : withoutNegativeZero(value, column),
    'VARCHAR'
  );
}

/** Whether it holds DuckDB's own lists, structures or maps, as opposed to JSON text. */
export function isNested(column: Column): boolean {
  return /\]$|^(STRUCT|MAP)\(/.test(column.sql);
}
