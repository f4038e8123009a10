// Tests of SQL types, for the dialects. Types go by DuckDB's names, whichever database runs the
// SQL.
import { columnOf, scaleOf } from './column';

/** An expression in some dialect's SQL, and the type that DuckDB would give it. */
export interface Typed {
  readonly text: string;
  readonly type: string;
  /** Its value, if it is a constant. */
  readonly constant?: string;
}

export const isExact = (type: string): boolean => /^(BIGINT|DECIMAL\(\d+,\d+\))$/.test(type);
export const isWhole = (type: string): boolean => isExact(type) || /^(INTEGER|HUGEINT)$/.test(type);
export const isFloat = (type: string): boolean => type === 'FLOAT' || type === 'DOUBLE';
export const isMoment = (type: string): boolean => /^(DATE|TIMESTAMP)/.test(type);
export const scale = (type: string): number => scaleOf(columnOf('', type));
