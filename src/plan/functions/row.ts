// The shape of a row in the table of functions, and short ways to write one.
import type { Typed } from '../sql-types';

/** The helpers that a dialect gives to a `Spelling` that is a function. */
export interface SqlWriter {
  /**
   * SQL that uses a value several times but writes it once. Otherwise nested calls would double at
   * each level.
   */
  reuse(value: Typed, use: (text: string) => string): string;
  cast(value: Typed, type: string): string;
  /** A date or time with no zone. One that has a zone is taken in UTC. */
  wallClock(value: Typed): string;
  /** A value as it must be written to sort as in DuckDB. */
  ordered(value: Typed): string;
  /**
   * Finish the SQL of an aggregate call, by adding the FILTER or OVER clause of the statistic being
   * written.
   */
  aggregate(call: string): string;
  /** Whether the statistic being written is over a window, as opposed to a group. */
  readonly isWindow: boolean;
  /** An exact, interpolated quantile of the rows that the statistic covers. */
  quantile(value: Typed, share: string): string;
}

/** A function's name, or SQL in which `{1}`, `{2}`… stand for the operands. */
export type Template = string;

/**
 * How a remote database writes a function. `null`, or `false` for some operands, says that it lacks
 * the function or might answer otherwise than DuckDB, which then does the work.
 */
export type Spelling = Template | ((sql: SqlWriter, ...operands: Typed[]) => string | false) | null;

/**
 * How a formula's operand is read: `number` as a float, `whole` as an integer, `text` from any
 * value, `time` as a date or timestamp, and `clock` as one of those or a time of day.
 */
export type Parameter = 'number' | 'whole' | 'text' | 'time' | 'clock';

export interface FunctionRow {
  readonly kind: 'scalar' | 'statistic' | 'window';
  /** The result's type, or how it follows from the operands' types. */
  readonly result: string | ((...types: string[]) => string);
  readonly duckdb: Template;
  readonly postgres: Spelling;
  readonly trino: Spelling;
  /** Offers the function in formulas, under the row's name. */
  readonly formula?: {
    readonly parameters: Readonly<Record<string, Parameter>>;
    readonly doc: string;
  };
}

/** A row as it is declared. index.ts adds its kind. */
export type Row = Omit<FunctionRow, 'kind'>;

/** A `result` for a function that returns the type of its first operand. */
export const FIRST_TYPE = (type: string): string => type;

/** A function that all dialects spell, and answer, alike. */
export function standard(result: Row['result'], template: Template): Row {
  return { result, duckdb: template, postgres: template, trino: template };
}

/** A function that only DuckDB runs. */
export function duckdbOnly(result: Row['result'], duckdb: Template): Row {
  return { result, duckdb, postgres: null, trino: null };
}

export const textsOf = (values: readonly Typed[]): string =>
  values.map(value => value.text).join(', ');

/** A template with its operands put in. */
export function fillTemplate(template: Template, operands: readonly string[]): string {
  if (template === 'count' && operands.length === 0) return 'count(*)';
  if (/^\w+$/.test(template)) return `${template}(${operands.join(', ')})`;
  return template.replace(/\{(\d+)\}/g, (_, place: string) => operands[Number(place) - 1]);
}
