import type { Delimiters } from '../../query/template';
import type { Query } from '../../query/tree';
import type { Progress } from '../../runtime/progress';
import { currentScope, type Scope } from '../../runtime/scope';

/** How one query is run. */
export interface EvaluateOptions {
  /** Named arguments for the query's last command. */
  extras?: Readonly<Record<string, unknown>>;
  /** Cancels the query. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** @internal The query's tree, for a text that mixes the two forms. */
  parsed?: Query;
}

/** Where a result is saved. With neither, the query's filename in the working folder. */
export interface Destination {
  /** A path, from the working folder. */
  file?: string;
  /** A key in the engine's store. */
  key?: string;
}

/** How a template marks its queries, and how their values are escaped. */
export interface TemplateOptions extends Delimiters {
  /** What the template is written in, and so how values are escaped. Default: `html`. */
  format?: 'html' | 'md' | 'text';
}

/** @internal The scope in which a query with these options runs. */
export function scopeFor({ signal, onProgress }: EvaluateOptions): Scope {
  const outer = currentScope();
  return {
    signal:
      signal && outer.signal ? AbortSignal.any([signal, outer.signal]) : (signal ?? outer.signal),
    onProgress: onProgress ?? outer.onProgress,
    versions: outer.versions ?? new Map()
  };
}
