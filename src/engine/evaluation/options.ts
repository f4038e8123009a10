import type { Delimiters } from '../../query/template';
import type { Query } from '../../query/tree';
import type { Progress } from '../../runtime/progress';
import { currentScope, type Scope } from '../../runtime/scope';

/**
 * How one query is run.
 *
 * @example
 * const options: lq.EvaluateOptions = { extras: { count: 3 }, signal: AbortSignal.timeout(5000) };
 * await lq.evaluate('from data/stocks.csv | head', options);
 */
export interface EvaluateOptions {
  /** Named arguments for the query's last command. */
  extras?: Readonly<Record<string, unknown>>;
  /** Cancels the query. */
  signal?: AbortSignal;
  /** Called as each action starts, and when it reports progress. */
  onProgress?: (progress: Progress) => void;
  /** @internal The query's tree, for a text that mixes the two forms. */
  parsed?: Query;
}

/**
 * Where a result is saved. With neither `file` nor `key`, it goes to the query's filename in the
 * working folder.
 *
 * @example
 * const destination: lq.Destination = { file: 'out/stocks.xlsx' };
 * await lq.evaluateAndSave('from data/stocks.csv', destination);
 */
export interface Destination {
  /** A path, from the working folder. */
  file?: string;
  /** A key in the engine's store. */
  key?: string;
}

/**
 * How a template marks its queries, and how their values are escaped.
 *
 * @example
 * const options: lq.TemplateOptions = { prefix: '{{', suffix: '}}', format: 'md' };
 * await lq.evaluateTemplate('Prices: {{ from data/stocks.csv | head 3 }}', options);
 */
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
