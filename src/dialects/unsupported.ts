/** The database lacks an operation, or could give another answer than DuckDB. The message names it. */
export class Unsupported extends Error {}

/** Throws `Unsupported` unless the condition holds. `what` names the operation for the user. */
export function ensure(holds: unknown, what = ''): asserts holds {
  if (!holds) throw new Unsupported(what);
}

/** What `work` gives, or why the database cannot do it. */
export function attempt<T>(work: () => T): T | Unsupported {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unsupported) return error;
    throw error;
  }
}
