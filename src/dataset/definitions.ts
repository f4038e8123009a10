// The views and tables that SQL's CREATE has made. They last as long as the engine.
import type { DataFrame } from '../dataframe/dataframe';
import { currentScope } from '../runtime/scope';

/** A view or a table that SQL has made. It never changes: a new one takes its place. */
export type Definition = {
  readonly name: string;
  /** Its version, for the cache. */
  readonly id: string;
  /** The statement that made it. */
  readonly statement: string;
} & (
  | {
      readonly kind: 'view';
      readonly query: string;
      /** The LiQuer query whose result it calls `input`. */
      readonly input?: string;
    }
  | {
      readonly kind: 'table';
      readonly rows: DataFrame;
      /** Its columns and constraints, if they were declared. */
      readonly declared?: string;
    }
);

/**
 * An engine's definitions. A query from the web service (one whose scope has a policy) sees none of
 * them, and so cannot be given a cached result that came from one.
 */
export class Definitions {
  private readonly known = new Map<string, Definition>();

  constructor(private readonly isSource: (name: string) => boolean) {}

  /** The same for all spellings of a name, such as `Sales`, `main.sales` and `views.sales`. */
  keyOf(name: string): string {
    const lower = name.toLowerCase();
    return this.isSource(name.split('.')[0]) || this.isSource(lower.split('.')[0])
      ? lower
      : lower.replace(/^(views\.|((temp|memory)\.)?(main\.)?)/, '');
  }

  get(name: string): Definition | undefined {
    return currentScope().policy ? undefined : this.known.get(this.keyOf(name));
  }

  all(): Definition[] {
    return currentScope().policy ? [] : [...this.known.values()];
  }

  /**
   * Apply a finished script's changes, by key; undefined drops one. A served script's are
   * discarded.
   */
  commit(changes: ReadonlyMap<string, Definition | undefined>): void {
    if (currentScope().policy) return;
    for (const [key, definition] of changes)
      if (definition) this.known.set(key, definition);
      else this.known.delete(key);
  }
}
