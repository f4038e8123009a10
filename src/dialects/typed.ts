import { columnOf, scaleOf } from '../plan/column';

/** An expression in a server's SQL, and the type that DuckDB would give it. */
export interface Typed {
  readonly text: string;
  readonly type: string;
}

/** The server lacks an operation, or could give another answer than DuckDB. The message names it. */
export class Unsupported extends Error {}

export function ensure(holds: unknown, what = ''): asserts holds {
  if (!holds) throw new Unsupported(what);
}

/** What `work` gives, or why the server cannot do it. */
export function attempt<T>(work: () => T): T | Unsupported {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unsupported) return error;
    throw error;
  }
}

export const isExact = (type: string): boolean => /^(BIGINT|DECIMAL\(\d+,\d+\))$/.test(type);
export const isFloat = (type: string): boolean => type === 'FLOAT' || type === 'DOUBLE';
export const scale = (type: string): number => scaleOf(columnOf('', type));
