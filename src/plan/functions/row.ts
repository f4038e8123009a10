import type { Typed } from '../sql-types';

/** What a dialect lends to a spelling. */
export interface SqlWriter {
  /** For a value that is needed twice. Written out each time, nested calls would double at each level. */
  reuse(value: Typed, use: (text: string) => string): string;
  cast(value: Typed, type: string): string;
  /** A date or time with no zone. One that has a zone is taken in UTC. */
  wallClock(value: Typed): string;
  /** A value as it must be written to sort as in DuckDB. */
  ordered(value: Typed): string;
  /** A call of one of the dialect's statistics, for the rows that the statistic at hand covers. */
  aggregate(call: string): string;
  /** Whether those rows are a window's, not a group's. */
  readonly isWindow: boolean;
  /** An exact, interpolated quantile of those rows. */
  quantile(value: Typed, share: string): string;
}

/** A function's name, or SQL in which `{1}`, `{2}`… stand for the operands. */
export type Template = string;

/**
 * How a remote database writes a function. `null`, or `false` for some operands, says that it lacks
 * the function or might answer otherwise than DuckDB, which then does the work.
 */
export type Spelling = Template | ((sql: SqlWriter, ...operands: Typed[]) => string | false) | null;

/** What a formula may pass: any number as a float, a whole number, any value as text, a date or time, or that or a time of day. */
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

/** A row without its kind, which the part of the table that holds it gives. */
export type Row = Omit<FunctionRow, 'kind'>;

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
export function fill(template: Template, operands: readonly string[]): string {
  if (template === 'count' && operands.length === 0) return 'count(*)';
  if (/^\w+$/.test(template)) return `${template}(${operands.join(', ')})`;
  return template.replace(/\{(\d)\}/g, (_, place: string) => operands[Number(place) - 1]);
}
