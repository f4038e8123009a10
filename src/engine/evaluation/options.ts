import type { Delimiters } from '../../query/template';
import type { Progress } from '../../runtime/progress';
import { currentScope, type Scope } from '../../runtime/scope';

export interface EvaluateOptions {
  /** Named arguments for the query's last command. */
  extras?: Readonly<Record<string, unknown>>;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Where a result is saved. With neither, the query's filename in the working folder. */
export interface Destination {
  file?: string;
  key?: string;
}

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
